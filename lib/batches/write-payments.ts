import { createHash } from "node:crypto";
import { sql } from "drizzle-orm";
import { query, type Tx } from "@/db/client";
import type { ProviderTotal } from "@/db/schema/batches";
import { sum } from "@/lib/core/money";
import type { Batch, BatchRow } from "./find-batch";

export type Totals = Pick<BatchRow, "count" | "totalMinor" | "feeMinor" | "byProvider">;

/** Adds up the temporary table `matched`. */
export async function totalsOfRows(tx: Tx): Promise<Totals> {
  const byProvider = await query<ProviderTotal>(
    tx,
    sql`select provider_id as "providerId", count(*)::int as count, sum(amount_minor) as "totalMinor", '0' as "feeMinor"
        from matched group by 1 order by 1`,
  );
  return {
    count: byProvider.reduce((total, { count }) => total + count, 0),
    totalMinor: sum(byProvider.map(({ totalMinor }) => BigInt(totalMinor))),
    feeMinor: sum(byProvider.map(({ feeMinor }) => BigInt(feeMinor))),
    byProvider: [...byProvider],
  };
}

/** Turns the matched rows into payments. The unique indexes refuse them if a racing batch has taken a payee first. */
export async function writePayments(tx: Tx, batch: Batch): Promise<void> {
  await tx.execute(sql`
    insert into payments (batch_id, cycle_id, source_id, origin_id, sole, row, beneficiary_id, provider_id, account_version,
                          amount_minor, fee_minor, instruction_id, narration)
    select ${batch.id}, ${batch.cycleId}, ${batch.sourceId}, ${batch.originId}::int, ${!batch.programme.severalPerCycle}::boolean,
           row, beneficiary_id, provider_id, account_version, amount_minor, 0, instruction_id, narration
    from matched order by row`);
}

/** What an approver signs: who is paid, how much, and which version of their account. Hashed in runs, to bound memory. */
export async function digestOf(tx: Tx, batch: Batch): Promise<string> {
  const runs = await query<{ hash: string }>(
    tx,
    sql`select encode(sha256(convert_to(string_agg(
                 concat_ws(',', row, beneficiary_id, provider_id, account_version, amount_minor, fee_minor, joined_row), ';' order by row),
                 'UTF8')), 'hex') as hash
        from payments where batch_id = ${batch.id} group by row / 10000 order by row / 10000`,
  );
  const heading = [batch.reference, batch.revision, batch.programme.code, batch.programme.currency, batch.cycle];
  return createHash("sha256")
    .update(JSON.stringify([heading, runs.map(({ hash }) => hash)]))
    .digest("hex");
}
