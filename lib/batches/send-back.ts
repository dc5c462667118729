import { z } from "zod";
import type { Actor } from "@/lib/core/access/actor";
import { line, parse } from "@/lib/core/parse";
import { ok, type Result } from "@/lib/core/result";
import { changeBatch } from "./change-batch";
import { updateBatch } from "./find-batch";

export const sendBackInput = z.strictObject({ reason: line(500) });

/** Returns a batch to its payers. It keeps its payments, so that they can see what the approver saw. */
export function sendBatchBack(
  actor: Actor,
  reference: string,
  input: unknown,
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  const change = {
    actor,
    action: "batch.sendBack",
    permission: "batch.approve",
    event: "sendBack",
    reference,
    input,
    requestKey,
  } as const;
  return changeBatch(change, async (tx, batch, trail) => {
    const parsed = parse(sendBackInput, input);
    if (!parsed.ok) return parsed;
    const { reason } = parsed.value;
    // The new revision is what voids any approval that it already has.
    await updateBatch(tx, batch, {
      state: "needs_fixing",
      revision: batch.revision + 1,
      digest: null,
      sentBack: { by: actor.name, reason },
    });
    trail.change = { reason };
    return ok(null);
  });
}
