import { z } from "zod";
import type { Actor } from "@/lib/core/access/actor";
import { line, parse } from "@/lib/core/parse";
import { ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { batchSubject, lockBatch, updateBatch } from "./find-batch";
import { nextState } from "./states";

export const sendBackInput = z.strictObject({ reason: line(500) });

/** Returns a batch to its payers. It keeps its payments, so that they can see what the approver saw. */
export function sendBatchBack(
  actor: Actor,
  reference: string,
  input: unknown,
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  return runOnce(
    { actor, action: "batch.sendBack", subject: batchSubject(reference), input, requestKey },
    async (tx, trail) => {
      const locked = await lockBatch(tx, actor, reference, "batch.approve");
      if (!locked.ok) return locked;
      const batch = locked.value;
      const next = nextState(batch.state, "sendBack");
      if (!next.ok) return next;
      const parsed = parse(sendBackInput, input);
      if (!parsed.ok) return parsed;
      const { reason } = parsed.value;
      // The new revision is what voids any approval that it already has.
      await updateBatch(tx, batch, {
        state: next.value,
        revision: batch.revision + 1,
        digest: null,
        sentBack: { by: actor.name, reason },
      });
      trail.change = { reason };
      return ok({ id: batch.reference });
    },
  );
}
