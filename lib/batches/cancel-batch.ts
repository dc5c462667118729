import { eq } from "drizzle-orm";
import { payments } from "@/db/schema/batches";
import type { Actor } from "@/lib/core/access/actor";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { setOrderState } from "@/lib/payouts/orders";
import { batchSourceKind, batchSubject, updateBatch } from "./find-batch";
import { lockRunning, type BatchStatus } from "./running";
import { nextState } from "./states";

/** Cancels whatever has not been sent. For an approved batch the worker then releases the money, slice by slice. */
export function cancelBatch(actor: Actor, reference: string, requestKey?: string): Promise<Result<BatchStatus>> {
  return runOnce({ actor, action: "batch.cancel", subject: batchSubject(reference), requestKey }, async (tx, trail) => {
    const locked = await lockRunning(tx, actor, reference);
    if (!locked.ok) return locked;
    const batch = locked.value;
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
