import { and, eq, sql } from "drizzle-orm";
import { db, isUniqueViolation, transact, type Tx } from "@/db/client";
import { planJoins, refreshStatistics } from "@/db/planning";
import { batches } from "@/db/schema/batches";
import { countMapperChanges } from "@/lib/beneficiaries/mapper-changes";
import { systemActor } from "@/lib/core/access/actor";
import { audit } from "@/lib/core/audit/write";
import type { Jobs } from "@/lib/core/jobs";
import { maxAmountMinor, toDecimal } from "@/lib/core/money";
import { clearProblems, saveProblems } from "@/lib/core/problems";
import { faultsJson, stageFile } from "@/lib/core/staging";
import type { Problem } from "@/lib/core/tables/problem";
import { findProblems, matchPayees } from "./check-rows";
import { batchById, batchSubject, type Batch, type BatchRow } from "./find-batch";
import { readBatch } from "./read-batch";
import { retriablePayments } from "./retry-batch";
import { digestOf, totalsOfRows, writePayments } from "./write-payments";

type Job = Jobs["batch.check"];
type Verdict = Partial<BatchRow> & Pick<BatchRow, "state">;

/** The batch was cancelled or given another file while it was being checked. */
class Overtaken extends Error {}

const isStillWanted = ({ batchId, revision }: Job) =>
  and(eq(batches.id, batchId), eq(batches.revision, revision), eq(batches.state, "checking"));

/** Fills the temporary table `staged`, from the batch's file or from the payments that it retries. */
async function stageRows(tx: Tx, batch: Batch): Promise<number | Problem[]> {
  await tx.execute(sql`
    create temp table staged (row int, amount_minor bigint, payee_id text, instruction_id text, narration text, faults jsonb)
    on commit drop`);
  if (batch.fileId !== null) {
    return stageFile(tx, {
      fileId: batch.fileId,
      read: (source) => readBatch(source, batch.programme),
      values: (row) => [
        row.row,
        row.amountMinor,
        row.payeeId || null,
        row.instructionId || null,
        row.narration || null,
        faultsJson(row.faults),
      ],
      onProgress: (rowsRead) =>
        db()
          .update(batches)
          .set({ rowsRead })
          .where(isStillWanted({ batchId: batch.id, revision: batch.revision })),
    });
  }
  const staged = await tx.execute(sql`
    insert into staged
    select row, amount_minor, (select payee_id from beneficiaries where id = beneficiary_id), instruction_id, narration
    from (${retriablePayments(await batchById(tx, batch.retryOfId ?? 0))}) failed`);
  await tx.execute(sql`analyze staged`);
  return staged.count;
}

async function refused(tx: Tx, batch: Batch, problems: Problem[]): Promise<Verdict> {
  return { state: "needs_fixing", problemCount: await saveProblems(tx, batch.reference, problems) };
}

async function judge(tx: Tx, batch: Batch): Promise<Verdict> {
  const rowsRead = await stageRows(tx, batch);
  if (typeof rowsRead !== "number") return refused(tx, batch, rowsRead);
  // Only a retry can have no rows: its payments have been paid after all.
  if (rowsRead === 0) return { state: "cancelled", finishedAt: new Date() };

  const mapperChangesSeen = await countMapperChanges(tx, batch.programme.organisationId);
  const fence = await planJoins(tx, rowsRead);
  await matchPayees(tx, batch, fence);
  const problemCount = await findProblems(tx, batch, fence);
  if (problemCount > 0) return { state: "needs_fixing", rowsRead, problemCount };
  const totals = await totalsOfRows(tx);
  if (totals.totalMinor + totals.feeMinor > maxAmountMinor) {
    return refused(tx, batch, [{ row: 0, column: "amount", code: "total_too_large" }]);
  }

  await writePayments(tx, batch);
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
  await conclude(job, (tx, batch) =>
    refused(tx, batch, [{ row: 0, column: null, code: "check_failed", params: { reference } }]),
  );
}
