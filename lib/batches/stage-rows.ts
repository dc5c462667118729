import { sql, type SQL } from "drizzle-orm";
import type { Tx } from "@/db/client";
import { faultsJson, stageFile } from "@/lib/core/staging";
import type { Problem } from "@/lib/core/tables/problem";
import type { ReadingChoices } from "@/lib/core/tables/reading";
import { readingChoices } from "@/lib/programmes/readings";
import { batchById, type Batch } from "./find-batch";
import { readBatch } from "./read-batch";
import { retriablePayments } from "./retry-batch";

/** The rows of a batch that has no file: typed in, copied by a schedule, or retried. */
async function rowsWithoutFile(tx: Tx, batch: Batch): Promise<SQL> {
  if (batch.typed) {
    const { amountMinor, payeeId, instructionId = null, narration = null } = batch.typed;
    return sql`values (1, ${amountMinor}::bigint, ${payeeId}, ${instructionId}::text, ${narration}::text)`;
  }
  const source = await batchById(tx, batch.copyOfId ?? batch.retryOfId ?? 0);
  const payments = batch.copyOfId
    ? sql`select * from payments where batch_id = ${source.id}`
    : retriablePayments(source);
  return sql`select row, amount_minor, (select payee_id from beneficiaries where id = beneficiary_id), instruction_id,
                    replace(narration, ${source.cycle}, ${batch.cycle})
             from (${payments}) earlier`;
}

/** A file that has been read once is never read differently because of what was later said of another. */
export async function choicesOf(tx: Tx, batch: Batch): Promise<ReadingChoices> {
  return batch.remembered
    ? { given: batch.reading, remembered: batch.remembered }
    : readingChoices(tx, batch.programmeId, "batch", batch.reading);
}

/** Fills the temporary table `staged`. Gives the row count, or why the file cannot be read. */
export async function stageRows(
  tx: Tx,
  batch: Batch,
  onProgress: (rowsRead: number) => Promise<unknown>,
): Promise<number | Problem[]> {
  await tx.execute(sql`
    create temp table staged (row int, amount_minor bigint, payee_id text, instruction_id text, narration text, faults jsonb)
    on commit drop`);
  if (batch.fileId === null) {
    const staged = await tx.execute(sql`insert into staged ${await rowsWithoutFile(tx, batch)}`);
    await tx.execute(sql`analyze staged`);
    return staged.count;
  }
  const choices = await choicesOf(tx, batch);
  return stageFile(tx, {
    fileId: batch.fileId,
    read: (source) => readBatch(source, batch.programme, choices),
    values: (row) => [
      row.row,
      row.amountMinor,
      row.payeeId || null,
      row.instructionId || null,
      row.narration || null,
      faultsJson(row.faults),
    ],
    onProgress,
  });
}
