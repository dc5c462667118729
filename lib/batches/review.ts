import { and, desc, eq, gt, isNotNull, lt, ne, sql, type SQL } from "drizzle-orm";
import { db, only, query, transact, type Tx } from "@/db/client";
import { planJoins } from "@/db/planning";
import { batches, type BatchState } from "@/db/schema/batches";
import { cycles } from "@/db/schema/programmes";
import { countMapperChanges } from "@/lib/beneficiaries/mapper-changes";
import type { Batch } from "./find-batch";

// What is unusual about a batch, for the people who sign it. None of it stops the batch.

export const findingKinds = ["paidThisCycle", "newPayees", "changedAccounts", "sharedAccounts", "outliers"] as const;

export interface Finding {
  count: number;
  first: { row: number; payeeId: string; amountMinor: string }[];
}

interface RowFindings extends Record<(typeof findingKinds)[number], Finding> {
  medianMinor: string;
  /** Payees of the last cycle who have no payment in this one, in any batch. */
  absentPayees: number;
}

export interface Review extends RowFindings {
  /** What was paid, or is being paid, in the latest earlier cycle that has any. */
  lastCycle: { label: string; count: number; totalMinor: string } | undefined;
  /** What the cycle's other approved batches pay. */
  restOfCycleMinor: string;
  sameContent: { reference: string; cycle: string; state: BatchState }[];
}

export const recentChangeDays = 30;
export const outlierFactor = 3;
const sameContentDays = 90;

async function lastCycleOf(batch: Batch): Promise<(Review["lastCycle"] & { id: number }) | undefined> {
  const [found] = await db()
    .select({
      id: cycles.id,
      label: cycles.label,
      count: sql<number>`sum(count - failed_count - cancelled_count - returned_count)::int`,
      totalMinor: sql<string>`sum(total_minor - failed_minor - cancelled_minor - returned_minor)`,
    })
    .from(batches)
    .innerJoin(cycles, eq(cycles.id, batches.cycleId))
    .where(
      and(
        eq(batches.programmeId, batch.programmeId),
        lt(cycles.label, batch.cycle),
        isNotNull(batches.approvedAt),
        ne(batches.state, "cancelled"),
      ),
    )
    .groupBy(cycles.id)
    .having(sql`sum(count - failed_count - cancelled_count - returned_count) > 0`)
    .orderBy(desc(cycles.label))
    .limit(1);
  return found;
}

function sameContentAs(batch: Batch): Promise<Review["sameContent"]> {
  return db()
    .select({ reference: batches.reference, cycle: cycles.label, state: batches.state })
    .from(batches)
    .innerJoin(cycles, eq(cycles.id, batches.cycleId))
    .where(
      and(
        eq(batches.programmeId, batch.programmeId),
        eq(batches.contentHash, batch.contentHash ?? ""),
        ne(batches.id, batch.id),
        ne(batches.id, batch.retryOfId ?? 0),
        ne(batches.state, "cancelled"),
        gt(batches.createdAt, sql`now() - make_interval(days => ${sameContentDays})`),
      ),
    )
    .orderBy(desc(batches.id))
    .limit(5);
}

async function finding(tx: Tx, where: SQL): Promise<Finding> {
  const rows = await query<Finding["first"][number] & { count: number }>(
    tx,
    sql`select count(*) over ()::int as count, row, payee_id as "payeeId", amount_minor as "amountMinor"
        from reviewed r where ${where} order by amount_minor desc, row limit 5`,
  );
  return {
    count: rows[0]?.count ?? 0,
    first: rows.map(({ row, payeeId, amountMinor }) => ({ row, payeeId, amountMinor })),
  };
}

/** Only for what could be a cycle's whole list: a few rows must not cost a pass over the last cycle's millions. */
async function countAbsent(tx: Tx, batch: Batch, lastCycleId: number): Promise<number> {
  if (batch.typed || batch.retryOfId) return 0;
  const absent = sql`select count(distinct beneficiary_id)::int as count from payments last
                     where cycle_id = ${lastCycleId} and standing <> 'cancelled' and not exists (
                       select from payments where cycle_id = ${batch.cycleId} and beneficiary_id = last.beneficiary_id
                         and standing <> 'cancelled' offset 0)`;
  return only(await query<{ count: number }>(tx, absent)).count;
}

async function findInRows(tx: Tx, batch: Batch, lastCycleId: number): Promise<RowFindings> {
  const { organisationId } = batch.programme;
  const fence = await planJoins(tx, batch.count);
  await tx.execute(sql`
    create temp table reviewed on commit drop as
    select p.row, p.amount_minor, p.beneficiary_id, b.payee_id, b.provider_id, b.account_hash, b.account_version, b.account_change_id
    from payments p, lateral (select * from beneficiaries where id = p.beneficiary_id ${fence}) b where p.batch_id = ${batch.id}`);
  await tx.execute(sql`analyze reviewed`);
  const { median } = only(
    await query<{ median: string }>(
      tx,
      sql`select percentile_disc(0.5) within group (order by amount_minor) as median from reviewed`,
    ),
  );
  const paidBefore = sql`select from payments where beneficiary_id = r.beneficiary_id and standing in ('live', 'paid_late')
    and batch_id + 0 = any(array(select id from batches where programme_id = ${batch.programmeId} and approved_at is not null and id <> ${batch.id}))`;

  return {
    medianMinor: median,
    absentPayees: await countAbsent(tx, batch, lastCycleId),
    paidThisCycle: await finding(
      tx,
      sql`exists (select from payments where cycle_id = ${batch.cycleId} and beneficiary_id = r.beneficiary_id
                  and batch_id + 0 <> ${batch.id} and standing in ('live', 'paid_late') ${fence})`,
    ),
    // The last cycle clears nearly everyone in one pass, and only the rest are looked for in every cycle.
    newPayees: await finding(
      tx,
      sql`row in (select row from (select * from reviewed r where not exists (${paidBefore} and cycle_id = ${lastCycleId} ${fence}) offset 0) r
                  where not exists (${paidBefore} and cycle_id = any(array(select id from cycles where programme_id = ${batch.programmeId})) offset 0))`,
    ),
    changedAccounts: await finding(
      tx,
      sql`account_version > 1 and account_change_id in (
            select id from mapper_changes where organisation_id = ${organisationId} and at > now() - make_interval(days => ${recentChangeDays}))`,
    ),
    sharedAccounts: await finding(
      tx,
      sql`exists (select from beneficiaries where account_hash = r.account_hash and provider_id = r.provider_id
                  and id <> r.beneficiary_id and organisation_id + 0 = ${organisationId} and active ${fence})`,
    ),
    outliers: await finding(
      tx,
      sql`amount_minor > ${median}::bigint * ${outlierFactor} or amount_minor * 10 < ${median}::bigint`,
    ),
  };
}

/** For a batch that has payments, and that the caller may see. */
export async function reviewOf(batch: Batch): Promise<Review> {
  const [lastCycle, sameContent, mapperChanges] = await Promise.all([
    lastCycleOf(batch),
    sameContentAs(batch),
    countMapperChanges(db(), batch.programme.organisationId),
  ]);
  const { restOfCycleMinor, others } = only(
    await db()
      .select({
        restOfCycleMinor: sql<string>`coalesce(sum(total_minor - failed_minor - cancelled_minor - returned_minor) filter (where approved_at is not null), 0)`,
        others: sql<string>`sum(count - failed_count - cancelled_count)`,
      })
      .from(batches)
      .where(and(eq(batches.cycleId, batch.cycleId), ne(batches.id, batch.id))),
  );
  const basis = [batch.revision, mapperChanges, lastCycle?.id, lastCycle?.count, others].join(":");
  const kept = batch.review as { basis: string; findings: RowFindings } | null;
  if (kept?.basis === basis) return { ...kept.findings, lastCycle, restOfCycleMinor, sameContent };
  const findings = await transact((tx) => findInRows(tx, batch, lastCycle?.id ?? 0));
  await db().update(batches).set({ review: { basis, findings } }).where(eq(batches.id, batch.id));
  return { ...findings, lastCycle, restOfCycleMinor, sameContent };
}
