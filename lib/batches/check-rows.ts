import { sql, type SQL } from "drizzle-orm";
import { only, query, type Tx } from "@/db/client";
import { formatMoney } from "@/lib/core/money";
import { saveProblems, saveProblemsFrom, stagedFaults } from "@/lib/core/problems";
import type { Problem } from "@/lib/core/tables/problem";
import type { Batch } from "./find-batch";
import { leftOutRows } from "./leave-out";

/** Makes the temporary table `matched`: each staged row that is not left out, with what the account mapper says of its payee. */
export async function matchPayees(tx: Tx, batch: Batch, fence: SQL): Promise<void> {
  await tx.execute(sql`
    create temp table matched on commit drop as
    select s.*, b.id as beneficiary_id, b.provider_id, b.account_version, b.active,
           b.provider_id is not null and b.account_hash is not null as has_account
    from staged s left join lateral (
      select * from beneficiaries where organisation_id = ${batch.programme.organisationId} and payee_id = s.payee_id ${fence}
    ) b on true
    where ${batch.leftOutCount === 0 ? sql`true` : sql`not exists (${leftOutRows(batch)} and row = s.row ${fence})`}`);
  await tx.execute(sql`analyze matched (row, beneficiary_id, instruction_id, payee_id)`);
}

function repeated(column: "payee_id" | "instruction_id", code: string, param: string): SQL {
  const name = sql.identifier(column);
  return sql`select m.row, ${column}, ${code}, jsonb_build_object(${param}::text, ${name}, 'firstRow', first)
             from (select ${name}, min(row) as first from matched where ${name} is not null group by 1 having count(*) > 1) repeated
             join matched m using (${name}) where m.row > first`;
}

/** Rows that clash with a payment of the cycle that is waiting or paid. The problem names that payment. */
function taken(batch: Batch, fence: SQL, clash: SQL, problem: { column: string; code: string }): SQL {
  return sql`select distinct on (m.row) m.row, ${problem.column}, ${problem.code},
                    jsonb_build_object('payeeId', m.payee_id, 'instructionId', m.instruction_id,
                                       'payment', (select reference from batches where id = p.batch_id) || '-' || p.row)
             from matched m, lateral (
               select batch_id, row from payments
               where cycle_id = ${batch.cycleId} and standing in ('live', 'paid_late') and ${clash} ${fence}) p`;
}

/** A payee may have several rows, but two that are alike in every cell were pasted twice. */
const identicalRows = sql`
  select row, 'payee_id', 'row_repeated', jsonb_build_object('firstRow', first)
  from (select row, min(row) over (partition by payee_id, amount_minor, narration) as first
        from matched where instruction_id is null and payee_id is not null and amount_minor is not null) alike
  where row > first`;

function aboveCeiling(ceilingMinor: bigint, currency: string): SQL {
  return sql`select row, 'amount', 'amount_above_ceiling', ${JSON.stringify({ ceiling: formatMoney(ceilingMinor, currency) })}::jsonb
             from matched where amount_minor > ${ceilingMinor.toString()}::bigint`;
}

const closedAccounts = sql`
  select row, 'payee_id', 'account_closed', jsonb_build_object('payeeId', payee_id) from matched m
  where (select not open from account_checks where beneficiary_id = m.beneficiary_id and account_version = m.account_version)`;

/** The declared figures describe the whole file, so rows that were left out count too. */
async function declaredDifferences(tx: Tx, { declaredCount, declaredMinor, programme }: Batch): Promise<Problem[]> {
  if (declaredCount === null && declaredMinor === null) return [];
  const { count, total } = only(
    await query<{ count: number; total: string }>(
      tx,
      sql`select count(*)::int as count, coalesce(sum(amount_minor), 0) as total from staged
          where faults is null or not faults @> '[{"code": "total_differs"}]'`,
    ),
  );
  const found: Problem[] = [];
  if (declaredCount !== null && declaredCount !== count) {
    found.push({
      row: 0,
      column: null,
      code: "declared_count_differs",
      params: { declared: declaredCount, found: count },
    });
  }
  if (declaredMinor !== null && declaredMinor !== BigInt(total)) {
    const params = {
      declared: formatMoney(declaredMinor, programme.currency),
      found: formatMoney(BigInt(total), programme.currency),
    };
    found.push({ row: 0, column: "amount", code: "declared_total_differs", params });
  }
  return found;
}

/** Saves the problems of payees and instruction ids that the file has twice, and returns how many. */
export async function findRepeats(tx: Tx, { reference, programme }: Batch): Promise<number> {
  const payees = programme.severalPerCycle
    ? 0
    : await saveProblemsFrom(tx, reference, repeated("payee_id", "payee_repeated", "payeeId"));
  return (
    payees +
    (await saveProblemsFrom(tx, reference, repeated("instruction_id", "instruction_repeated", "instructionId")))
  );
}

/**
 * Saves every problem that the matched rows have, and returns how many. Rows that have no other are not searched for
 * repeats, which takes seconds: the payments' unique indexes will find any at no cost.
 */
export async function findProblems(tx: Tx, batch: Batch, fence: SQL): Promise<number> {
  const { severalPerCycle, ceilingMinor, currency } = batch.programme;
  const checks = [
    stagedFaults("matched"),
    sql`select row, 'payee_id',
               case when beneficiary_id is null then 'payee_unknown' when not active then 'payee_inactive' else 'payee_no_account' end,
               jsonb_build_object('payeeId', payee_id)
        from matched where payee_id is not null and (beneficiary_id is null or not active or not has_account)`,
    severalPerCycle
      ? identicalRows
      : taken(batch, fence, sql`beneficiary_id = m.beneficiary_id`, { column: "payee_id", code: "payee_already_paid" }),
    ...(ceilingMinor === null ? [] : [aboveCeiling(ceilingMinor, currency)]),
    ...(batch.uncheckedAccounts === null ? [] : [closedAccounts]),
    taken(batch, fence, sql`instruction_id = m.instruction_id and source_id = ${batch.sourceId}`, {
      column: "instruction_id",
      code: "instruction_used",
    }),
  ];
  const differences = await declaredDifferences(tx, batch);
  let count = differences.length > 0 ? await saveProblems(tx, batch.reference, differences) : 0;
  for (const check of checks) count += await saveProblemsFrom(tx, batch.reference, check);
  return count === 0 ? 0 : count + (await findRepeats(tx, batch));
}
