import type { Actor } from "@/lib/core/access/actor";
import { ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { batchSubject, lockBatch, withEditor } from "./find-batch";
import { takeRowsBack } from "./leave-out";
import { restartCheck } from "./start-check";
import { nextState } from "./states";

/** Checks every row again, those left out too, such as after a payee's record has been put right. */
export function recheckBatch(actor: Actor, reference: string, requestKey?: string): Promise<Result<{ id: string }>> {
  return runOnce({ actor, action: "batch.recheck", subject: batchSubject(reference), requestKey }, async (tx) => {
    const batch = await lockBatch(tx, actor, reference, "batch.prepare");
    if (!batch.ok) return batch;
    const next = nextState(batch.value.state, "recheck");
    if (!next.ok) return next;
    await restartCheck(tx, batch.value, {
      ...(await takeRowsBack(tx, batch.value)),
      editorIds: withEditor(batch.value.editorIds, actor),
    });
    return ok({ id: reference });
  });
}
