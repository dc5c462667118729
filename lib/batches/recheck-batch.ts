import type { Actor } from "@/lib/core/access/actor";
import { ok, type Result } from "@/lib/core/result";
import { changeBatch } from "./change-batch";
import { withEditor } from "./find-batch";
import { takeRowsBack } from "./leave-out";
import { restartCheck } from "./start-check";

/** Checks every row again, those left out too, such as after a payee's record has been put right. */
export function recheckBatch(actor: Actor, reference: string, requestKey?: string): Promise<Result<{ id: string }>> {
  const change = {
    actor,
    action: "batch.recheck",
    permission: "batch.prepare",
    event: "recheck",
    reference,
    requestKey,
  } as const;
  return changeBatch(change, async (tx, batch) => {
    await restartCheck(tx, batch, {
      ...(await takeRowsBack(tx, batch)),
      editorIds: withEditor(batch.editorIds, actor),
    });
    return ok(null);
  });
}
