import { eq } from "drizzle-orm";
import { payments, type BatchState } from "@/db/schema/batches";
import type { Actor } from "@/lib/core/access/actor";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { setOrderState } from "@/lib/payouts/orders";
import { batchSubject, lockBatch, updateBatch } from "./find-batch";
import { batchSourceKind } from "./payout-source";
import { nextState } from "./states";

/** Cancels whatever has not been sent. For an approved batch the worker then releases the money, slice by slice. */
export function cancelBatch(
  actor: Actor,
  reference: string,
  requestKey?: string,
): Promise<Result<{ id: string; status: BatchState }>> {
  return runOnce({ actor, action: "batch.cancel", subject: batchSubject(reference), requestKey }, async (tx, trail) => {
    const locked = await lockBatch(tx, actor, reference, "batch.stop");
    if (!locked.ok) return locked;
    const batch = locked.value;
    const next = nextState(batch.state, "cancel");
    if (!next.ok) return next;
    const state = next.value;

    if (batch.approvedAt) {
      if ((await setOrderState(tx, batchSourceKind, batch.id, "cancelled")) === 0) return fail("batch_already_sent");
      await updateBatch(tx, batch, { state, cancelAsked: true });
    } else {
      // Frees the payees for another batch. While a check is under way, the rows are an earlier revision's.
      const ofBatch = eq(payments.batchId, batch.id);
      await (batch.state === "checking"
        ? tx.delete(payments).where(ofBatch)
        : tx.update(payments).set({ standing: "cancelled" }).where(ofBatch));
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
