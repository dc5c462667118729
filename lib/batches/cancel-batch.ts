import { eq } from "drizzle-orm";
import { payments, type BatchState } from "@/db/schema/batches";
import type { Actor } from "@/lib/core/access/actor";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { lockOrder, setOrderState } from "@/lib/payouts/orders";
import { batchSubject, findBatch, lockBatchById, updateBatch } from "./find-batch";
import { batchSourceKind } from "./payout-source";
import { nextState } from "./states";

/** Cancels whatever has not been sent. For an approved batch the worker then releases the money, slice by slice. */
export function cancelBatch(
  actor: Actor,
  reference: string,
  requestKey?: string,
): Promise<Result<{ id: string; status: BatchState }>> {
  return runOnce({ actor, action: "batch.cancel", subject: batchSubject(reference), requestKey }, async (tx, trail) => {
    const found = await findBatch(tx, actor, reference, "batch.stop");
    if (!found.ok) return found;
    // A slice that is leaving locks its order and then its batch. The other way round, the two would deadlock.
    await lockOrder(tx, batchSourceKind, found.value.id);
    const batch = await lockBatchById(tx, found.value.id);
    const next = nextState(batch.state, "cancel");
    if (!next.ok) return next;
    const state = next.value;

    if (batch.approvedAt) {
      if ((await setOrderState(tx, batchSourceKind, batch.id, "cancelled")) === 0) return fail("batch_already_sent");
      await updateBatch(tx, batch, { state, cancelAsked: true });
    } else {
      // Frees the payees for another batch.
      await tx.update(payments).set({ standing: "cancelled" }).where(eq(payments.batchId, batch.id));
      await updateBatch(tx, batch, {
        state,
        cancelledCount: batch.count,
        cancelledMinor: batch.totalMinor,
        finishedAt: new Date(),
      });
    }
    trail.change = { state: { from: batch.state, to: state } };
    return ok({ id: batch.reference, status: state });
  });
}
