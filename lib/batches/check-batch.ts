import { and, eq, sql, type SQL } from "drizzle-orm";
import { db, isUniqueViolation, transact, type Tx } from "@/db/client";
import { planJoins, refreshStatistics } from "@/db/planning";
import { batches, payments } from "@/db/schema/batches";
import { countMapperChanges } from "@/lib/beneficiaries/mapper-changes";
import { systemActor } from "@/lib/core/access/actor";
import { audit } from "@/lib/core/audit/write";
import type { Jobs } from "@/lib/core/jobs";
import { maxAmountMinor, toDecimal } from "@/lib/core/money";
import { clearProblems, saveProblems } from "@/lib/core/problems";
import type { Problem } from "@/lib/core/tables/problem";
import { findProblems, findRepeats, matchPayees } from "./check-rows";
import { batchById, batchSubject, type Batch, type BatchRow } from "./find-batch";
import { needsPrecheck, startPrecheck } from "./precheck";
import { choicesOf, stageRows } from "./stage-rows";
import { digestOf, pricedRows, totalsOfRows, writePayments } from "./write-payments";

type Job = Jobs["batch.check"];
type Verdict = Partial<BatchRow> & Pick<BatchRow, "state">;

/** The batch was cancelled or given another file while it was being checked. */
class Overtaken extends Error {}

const isStillWanted = ({ batchId, revision }: Job): SQL | undefined =>
  and(eq(batches.id, batchId), eq(batches.revision, revision), eq(batches.state, "checking"));

async function refused(tx: Tx, batch: Batch, problems: Problem[]): Promise<Verdict> {
  return { state: "needs_fixing", rowsRead: 0, problemCount: await saveProblems(tx, batch.reference, problems) };
}

async function judge(tx: Tx, batch: Batch): Promise<Verdict> {
  const { remembered = {} } = await choicesOf(tx, batch);
  const verdict = await judgeRows(tx, { ...batch, remembered });
  return verdict.rowsRead && batch.fileId ? { ...verdict, remembered } : verdict;
}

async function judgeRows(tx: Tx, batch: Batch): Promise<Verdict> {
  const isThisCheck = isStillWanted({ batchId: batch.id, revision: batch.revision });
  const rowsRead = await stageRows(tx, batch, (rowsRead) => db().update(batches).set({ rowsRead }).where(isThisCheck));
  if (typeof rowsRead !== "number") return refused(tx, batch, rowsRead);

  const mapperChangesSeen = await countMapperChanges(tx, batch.programme.organisationId);
  const fence = await planJoins(tx, rowsRead);
  await matchPayees(tx, batch, fence);
  const problemCount = await findProblems(tx, batch, fence);
  if (problemCount > 0) return { state: "needs_fixing", rowsRead, problemCount };
  const priced = await pricedRows(tx, batch);
  const totals = await totalsOfRows(tx, priced);
  // Only a retry can have no rows: its payments have been paid after all.
  if (totals.count === 0) return { state: "cancelled", finishedAt: new Date() };
  if (totals.totalMinor + totals.feeMinor > maxAmountMinor) {
    return refused(tx, batch, [{ row: 0, column: "amount", code: "total_too_large" }]);
  }

  try {
    await tx.transaction((attempt) => writePayments(attempt, batch, priced));
  } catch (error) {
    const repeats = isUniqueViolation(error) ? await findRepeats(tx, batch) : 0;
    if (repeats === 0) throw error;
    return { state: "needs_fixing", rowsRead, problemCount: repeats };
  }
  if (
    await needsPrecheck(
      tx,
      batch,
      totals.byProvider.map(({ providerId }) => providerId),
    )
  ) {
    // A new revision, or this job run twice would find its own payments in its way.
    await startPrecheck(tx, batch.id, batch.revision + 1);
    return { state: "checking", rowsRead, revision: batch.revision + 1 };
  }
  return { state: "awaiting_approval", rowsRead, mapperChangesSeen, ...totals, digest: await digestOf(tx, batch) };
}

/** Replaces the problems that an earlier check found with one verdict, in one transaction. */
async function conclude(job: Job, decide: (tx: Tx, batch: Batch) => Promise<Verdict>): Promise<Verdict | undefined> {
  try {
    return await transact(async (tx) => {
      // Not a row lock, which would keep a cancel and the progress figure waiting for the whole check.
      await tx.execute(sql`select pg_advisory_xact_lock(hashtext('annona batch'), ${job.batchId}::int)`);
      const batch = await batchById(tx, job.batchId);
      if (batch.state !== "checking" || batch.revision !== job.revision) return undefined;
      await clearProblems(tx, batch.reference);

      const verdict = await decide(tx, batch);
      const saved = await tx
        .update(batches)
        .set({ ...verdict, checkedAt: new Date() })
        .where(isStillWanted(job));
      if (saved.count === 0) throw new Overtaken();
      const { state, count, problemCount, digest, totalMinor } = verdict;
      const total = totalMinor && toDecimal(totalMinor, batch.programme.currency);
      const change = { state, count, total: total || undefined, problemCount, digest };
      await audit(tx, systemActor("worker"), { action: "batch.check", subject: batchSubject(batch.reference), change });
      return verdict;
    });
  } catch (error) {
    if (error instanceof Overtaken) return undefined;
    throw error;
  }
}

export async function checkBatch(job: Job): Promise<void> {
  const verdict = await conclude(job, judge).catch((error: unknown) => {
    // A racing batch took one of the payees first. It has committed by now, so a second check can name it.
    if (isUniqueViolation(error)) return conclude(job, judge);
    throw error;
  });
  await refreshStatistics("payments", verdict?.count ?? 0);
}

/** After the last try, so that the batch does not say "checking" for ever. */
export async function abandonCheck(job: Job, reference: string): Promise<void> {
  await conclude(job, async (tx, batch) => {
    await tx.delete(payments).where(eq(payments.batchId, batch.id));
    return refused(tx, batch, [{ row: 0, column: null, code: "check_failed", params: { reference } }]);
  });
}
