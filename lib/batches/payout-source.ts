import { and, eq, inArray, sql, type SQL } from "drizzle-orm";
import { arrayOf, type Tx } from "@/db/client";
import { batches } from "@/db/schema/batches";
import { systemActor } from "@/lib/core/access/actor";
import { audit } from "@/lib/core/audit/write";
import type { Order, PayoutSource, Settled, Slice } from "@/lib/payouts/source";
import { batchSubject, lockBatchById, updateBatch, type Batch } from "./find-batch";
import { outcomesOf } from "./outcomes";
import { pauseIfFailing } from "./running";
import { restartCheck } from "./start-check";

/** A payout's item is the row of its payment, or of the first of those that travel together. */
export function transfersOf(batch: Batch): SQL {
  const ofBatch = sql`from payments where batch_id = ${batch.id}`;
  // Grouping a million rows takes seconds, so it is done only for a batch that has combined any.
  const anyJoined = sql`exists (select ${ofBatch} and joined_row is not null)`;
  return sql`select row as item, provider_id, amount_minor ${ofBatch} and not ${anyJoined}
             union all
             select coalesce(joined_row, row), provider_id, sum(amount_minor)::bigint ${ofBatch} and ${anyJoined} group by 1, 2`;
}

/** Whether a payment has been paid after all, by an earlier attempt that was first reported as failed. */
function paidAlready(payment: SQL): SQL {
  return sql`exists (
    select from payments late
    where late.standing = 'paid_late' and late.cycle_id = ${payment}.cycle_id and late.beneficiary_id = ${payment}.beneficiary_id
      and (${payment}.sole or (late.instruction_id = ${payment}.instruction_id and late.source_id = ${payment}.source_id)
           or (coalesce(late.origin_id, late.batch_id) = ${payment}.origin_id and late.row = ${payment}.row)) offset 0)`;
}

// Each `offset 0` keeps its subquery an index probe, whatever the statistics say of a batch written a moment ago.
function members({ sourceId }: Order, slice: Slice): SQL {
  // These two are worked out once, and spare the usual batch several probes for each row.
  const anyJoined = sql`exists (select from payments where batch_id = ${sourceId} and joined_row is not null order by joined_row offset 0)`;
  const anyLate = sql`exists (select from payments where standing = 'paid_late' order by cycle_id, beneficiary_id offset 0)`;
  const joinedRows = (aggregate: SQL): SQL => sql`
    case when ${anyJoined} then (select coalesce(${aggregate}, 0) from payments j where batch_id = ${sourceId} and joined_row = p.row)
         else 0 end`;
  const [joined, joinedPaid] = [
    joinedRows(sql`count(*)`),
    joinedRows(sql`count(*) filter (where ${paidAlready(sql`j`)})`),
  ];
  const paid = sql`(${paidAlready(sql`p`)}::int + ${joinedPaid})`;
  return sql`
    select p.row as item, (p.amount_minor + ${joinedRows(sql`sum(amount_minor)`)})::bigint as amount_minor, p.fee_minor,
           1 + ${joined}::int as covers, b.payee_id, b.name as payee_name, b.encrypted_account, b.account_ending, p.narration,
           case when ${anyLate} and ${paid} > 0 then case when ${paid} > ${joined} then 'already_paid' else 'partly_paid' end
                when b.account_version <> p.account_version then 'account_changed'
                when not b.active then 'payee_inactive' end as stop
    from payments p, lateral (select * from beneficiaries where id = p.beneficiary_id offset 0) b
    where p.batch_id = ${sourceId} and p.row between ${slice.firstItem} and ${slice.lastItem}
      and p.provider_id = ${slice.providerId} and p.joined_row is null
    offset 0`;
}

/** A payment that is no longer live frees its payee and its instruction id for another attempt. */
async function markPayments(tx: Tx, batchId: number, { outcome, items }: Settled): Promise<void> {
  if (outcome === "paid") return;
  for (const column of [sql`row`, sql`joined_row`]) {
    await tx.execute(
      sql`update payments set standing = ${outcome} where batch_id = ${batchId} and ${column} = any(${arrayOf(items, "int")})`,
    );
  }
}

/** Retries that are not approved yet lose the payment now. Approved ones drop it when their slice leaves. */
async function recheckRetries(tx: Tx, batch: Batch): Promise<void> {
  const isOpenRetry = and(
    eq(batches.originId, batch.originId ?? batch.id),
    inArray(batches.state, ["checking", "awaiting_approval"]),
  );
  for (const { id } of await tx.select({ id: batches.id }).from(batches).where(isOpenRetry).for("no key update")) {
    await restartCheck(tx, await lockBatchById(tx, id));
  }
}

async function onSettled(tx: Tx, order: Order, settled: Settled[]): Promise<void> {
  for (const group of settled) await markPayments(tx, order.sourceId, group);
  const before = await lockBatchById(tx, order.sourceId);
  const of = (outcome: Settled["outcome"]): Pick<Settled, "covers" | "totalMinor"> =>
    settled.find((group) => group.outcome === outcome) ?? { covers: 0, totalMinor: 0n };
  const late = of("paid_late");
  const batch = await updateBatch(tx, before, {
    paidCount: before.paidCount + of("paid").covers + late.covers,
    paidMinor: before.paidMinor + of("paid").totalMinor + late.totalMinor,
    failedCount: before.failedCount + of("failed").covers - late.covers,
    failedMinor: before.failedMinor + of("failed").totalMinor - late.totalMinor,
    cancelledCount: before.cancelledCount + of("cancelled").covers,
    cancelledMinor: before.cancelledMinor + of("cancelled").totalMinor,
  });
  if (late.covers > 0) await recheckRetries(tx, batch);
  if (batch.finishedAt) return;
  if (outcomesOf(batch).pending.count > 0) return pauseIfFailing(tx, batch);

  const state = batch.cancelledCount === batch.count ? "cancelled" : "completed";
  await updateBatch(tx, batch, { state, finishedAt: new Date() });
  const change = { state, paid: batch.paidCount, failed: batch.failedCount, cancelled: batch.cancelledCount };
  await audit(tx, systemActor("worker"), { action: "batch.finish", subject: batchSubject(batch.reference), change });
}

export const batchSource: PayoutSource = { members, onSettled };
