import { and, eq, inArray, sql, type SQL } from "drizzle-orm";
import { only, query, type Executor } from "@/db/client";
import { batches } from "@/db/schema/batches";
import type { Actor } from "@/lib/core/access/actor";
import { audit } from "@/lib/core/audit/write";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { batchSubject, lockBatch, withEditor, type Batch } from "./find-batch";
import { createBatch } from "./start-check";
import { nextState, unapprovedStates } from "./states";

/** A batch's failed payments that have no attempt waiting or paid, in their chain of retries or in a later upload. */
export function retriablePayments(batch: Batch): SQL {
  const originId = batch.originId ?? batch.id;
  return sql`select * from payments p
             where batch_id = ${batch.id} and standing <> 'live' and standing in ('failed', 'returned')
               and not exists (select from payments where origin_id = ${originId} and row = p.row and standing = 'live' offset 0)
               and not exists (select from payments
                               where p.sole and cycle_id = p.cycle_id and beneficiary_id = p.beneficiary_id
                                 and standing in ('live', 'paid_late') offset 0)
               and not exists (select from payments
                               where standing = 'paid_late' and cycle_id = p.cycle_id and beneficiary_id = p.beneficiary_id
                                 and coalesce(origin_id, batch_id) = ${originId} and row = p.row offset 0)`;
}

export async function hasRetriablePayments(executor: Executor, batch: Batch): Promise<boolean> {
  if (batch.failedCount + batch.returnedCount === 0) return false;
  return only(await query<{ found: boolean }>(executor, sql`select exists (${retriablePayments(batch)}) as found`))
    .found;
}

/** Prepares a new batch of the failed payments, in the same cycle. It is checked and approved like any other. */
export function retryBatch(actor: Actor, reference: string, requestKey?: string): Promise<Result<{ id: string }>> {
  return runOnce({ actor, action: "batch.retry", subject: batchSubject(reference), requestKey }, async (tx, trail) => {
    const locked = await lockBatch(tx, actor, reference, "batch.prepare");
    if (!locked.ok) return locked;
    const batch = locked.value;
    const allowed = nextState(batch.state, "retry");
    if (!allowed.ok) return allowed;
    const [open] = await tx
      .select()
      .from(batches)
      .where(and(eq(batches.retryOfId, batch.id), inArray(batches.state, unapprovedStates)));
    if (open) return fail("retry_already_open", { reference: open.reference });
    if (!(await hasRetriablePayments(tx, batch))) return fail("retry_nothing_failed");

    const retry = await createBatch(tx, {
      programmeId: batch.programmeId,
      cycleId: batch.cycleId,
      sourceId: batch.sourceId,
      urgent: batch.urgent,
      retryOfId: batch.id,
      originId: batch.originId ?? batch.id,
      preparedBy: actor.name,
      // Those who chose the payees and amounts the first time have chosen them for the retry too.
      editorIds: withEditor(batch.editorIds, actor),
    });
    trail.change = { retry: retry.reference };
    await audit(tx, actor, {
      action: "batch.retry",
      subject: batchSubject(retry.reference),
      change: { of: reference },
    });
    return ok({ id: retry.reference });
  });
}
