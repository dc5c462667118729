import { createHash } from "node:crypto";
import { sql, type SQL } from "drizzle-orm";
import { query, type Tx } from "@/db/client";
import type { ProviderTotal } from "@/db/schema/batches";
import { providers } from "@/db/schema/providers";
import { sum } from "@/lib/core/money";
import type { Batch, BatchRow } from "./find-batch";

export type Totals = Pick<BatchRow, "count" | "totalMinor" | "feeMinor" | "byProvider" | "contentHash">;

/**
 * A query for the temporary table `matched`, with each row's `fee_minor` and `joined_row`. A fee belongs to a transfer,
 * so where a payee's rows are combined, the first carries the fee on their sum.
 */
export async function pricedRows(tx: Tx, { programme }: Batch): Promise<SQL> {
  const tariffs = (await tx.select({ id: providers.id, fees: providers.fees }).from(providers)).flatMap(
    ({ id, fees }) => fees.filter(({ currency }) => currency === programme.currency).map((fee) => ({ id, ...fee })),
  );
  const cases = tariffs.map(
    ({ id, fixedMinor, percent }) =>
      sql`when ${id} then fee_minor(transfer_minor, ${fixedMinor}::bigint, ${percent}::numeric)`,
  );
  const fee = cases.length > 0 ? sql`case provider_id ${sql.join(cases, sql` `)} else 0 end` : sql`0`;
  const transfer =
    programme.severalPerCycle && programme.combinePayments
      ? sql`nullif(min(row) over (partition by beneficiary_id), row) as joined_row,
            least(sum(amount_minor) over (partition by beneficiary_id), 1e18)::bigint as transfer_minor`
      : sql`null::int as joined_row, amount_minor as transfer_minor`;
  return sql`select *, (case when joined_row is null then ${fee} else 0 end)::bigint as fee_minor from (select *, ${transfer} from matched) rows`;
}

export async function totalsOfRows(tx: Tx, priced: SQL): Promise<Totals> {
  const rows = await query<ProviderTotal & { hash: string }>(
    tx,
    sql`select provider_id as "providerId", count(*)::int as count, sum(amount_minor) as "totalMinor", sum(fee_minor) as "feeMinor",
               sum(hashint8extended(amount_minor, beneficiary_id)) as hash
        from (${priced}) priced group by 1 order by 1`,
  );
  return {
    count: rows.reduce((total, { count }) => total + count, 0),
    totalMinor: sum(rows.map(({ totalMinor }) => BigInt(totalMinor))),
    feeMinor: sum(rows.map(({ feeMinor }) => BigInt(feeMinor))),
    byProvider: rows.map(({ hash, ...share }) => share),
    contentHash: sum(rows.map(({ hash }) => BigInt(hash))).toString(),
  };
}

/** Turns the rows into payments. The unique indexes refuse them if a racing batch has taken a payee first. */
export async function writePayments(tx: Tx, batch: Batch, priced: SQL): Promise<void> {
  await tx.execute(sql`
    insert into payments (batch_id, cycle_id, source_id, origin_id, sole, row, beneficiary_id, provider_id, account_version,
                          amount_minor, fee_minor, joined_row, instruction_id, narration)
    select ${batch.id}, ${batch.cycleId}, ${batch.sourceId}, ${batch.originId}::int, ${!batch.programme.severalPerCycle}::boolean,
           row, beneficiary_id, provider_id, account_version, amount_minor, fee_minor, joined_row, instruction_id, narration
    from (${priced}) priced order by row`);
}

/** What an approver signs: who is paid, how much, when, and to which version of their account. Hashed in runs, to bound memory. */
export async function digestOf(tx: Tx, batch: Batch): Promise<string> {
  const runs = await query<{ hash: string }>(
    tx,
    sql`select encode(sha256(convert_to(string_agg(
                 concat_ws(',', row, beneficiary_id, provider_id, account_version, amount_minor, fee_minor, joined_row), ';' order by row),
                 'UTF8')), 'hex') as hash
        from payments where batch_id = ${batch.id} group by row / 10000 order by row / 10000`,
  );
  const { reference, revision, programme, cycle, startAt, leftOutCount } = batch;
  const heading = [reference, revision, programme.code, programme.currency, cycle, startAt, leftOutCount];
  return createHash("sha256")
    .update(JSON.stringify([heading, runs.map(({ hash }) => hash)]))
    .digest("hex");
}
