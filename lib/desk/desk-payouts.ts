import { sql, type SQL } from "drizzle-orm";
import { db, query, type Executor } from "@/db/client";
import { sum } from "@/lib/core/money";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { searchable } from "@/lib/core/parse";
import { parseReference } from "@/lib/core/references";
import { inSlice, type SliceContext } from "@/lib/payouts/slices";
import { sourceOf } from "@/lib/payouts/source";

// These take a list that the caller has already been allowed to see. A list is some thousands of rows at most.
type List = Pick<SliceContext, "order" | "slice">;

export const deskOutcomes = ["pending", "paid", "failed"] as const;
export type DeskOutcome = (typeof deskOutcomes)[number];

export interface DeskPayoutLine {
  item: number;
  payeeId: string;
  payeeName: string | null;
  accountEnding: string;
  amountMinor: string;
  status: DeskOutcome;
  reason: string | null;
  providerReference: string | null;
  /** The other amount, as a decimal, that the clerk said was paid. Null unless that is still unexplained. */
  reported: string | null;
}

/** What the clerk is asked to pay. Payouts that Annona stopped are none of their business. */
function linesOf({ order, slice }: List): SQL {
  if (slice.state === "planned") {
    return sql`(select item, payee_id, payee_name, account_ending, amount_minor, 'pending'::text as status,
                       null::text as reason, null::text as provider_reference, null::text as reported
                from (${sourceOf(order).members(order, slice)}) members where stop is null) lines`;
  }
  // What a bank returns later was still paid by the clerk.
  return sql`(select item, payee_id, payee_name, account_ending, amount_minor, replace(status, 'returned', 'paid') as status,
                     reason, provider_reference,
                     (select evidence ->> 'reported' from exceptions
                      where subject = ${order.reference}::text || '-' || item and kind = 'amount_differs' and closed_at is null) as reported
              from payouts where ${inSlice(slice)} and encrypted_account is not null) lines`;
}

function firstLines(list: List, where: SQL): Promise<DeskPayoutLine[]> {
  return query<DeskPayoutLine>(
    db(),
    sql`select item, payee_id as "payeeId", payee_name as "payeeName", account_ending as "accountEnding", status, reason,
               amount_minor as "amountMinor", provider_reference as "providerReference", reported
        from ${linesOf(list)} where ${where} order by item limit ${pageSize + 1}`,
  );
}

export interface DeskPayoutFilter {
  status?: DeskOutcome;
  /** A payout's reference, or part of a payee's id or name. */
  text?: string;
  /** The last item of the page before. */
  after?: number;
}

export async function listDeskPayouts(list: List, filter: DeskPayoutFilter = {}): Promise<Page<DeskPayoutLine>> {
  const text = searchable(filter.text ?? "");
  const reference = parseReference(text);
  const where = [sql`item > ${filter.after ?? 0}`];
  if (filter.status) where.push(sql`status = ${filter.status}`);
  if (reference?.order === list.order.reference && reference.item) where.push(sql`item = ${reference.item}`);
  else if (text) where.push(sql`strpos(lower(concat_ws(' ', payee_id, payee_name)), lower(${text})) > 0`);
  return pageOf(await firstLines(list, sql.join(where, sql` and `)));
}

export async function deskPayout(list: List, item: number): Promise<DeskPayoutLine | undefined> {
  return (await firstLines(list, sql`item = ${item}`))[0];
}

/** Payouts with no outcome and no dispute. One whose amount is in dispute must be recorded by itself, on purpose. */
const isRemaining = sql`status = 'pending' and reported is null`;

export async function remainingItems(executor: Executor, list: List): Promise<number[]> {
  const rows = await query<{ item: number }>(executor, sql`select item from ${linesOf(list)} where ${isRemaining}`);
  return rows.map(({ item }) => item);
}

export interface Tally {
  count: number;
  totalMinor: bigint;
}

/** `paid`, `failed` and `pending` add up to `all`, and `remaining` is part of `pending`. */
export async function tallyOf(list: List): Promise<Record<DeskOutcome | "remaining" | "all", Tally>> {
  const groups = await query<{ status: DeskOutcome; remaining: boolean; count: number; total: string }>(
    db(),
    sql`select status, ${isRemaining} as remaining, count(*)::int as count, sum(amount_minor) as total
        from ${linesOf(list)} group by 1, 2`,
  );
  const tally = (some: typeof groups): Tally => ({
    count: some.reduce((count, group) => count + group.count, 0),
    totalMinor: sum(some.map(({ total }) => BigInt(total))),
  });
  const having = (outcome: DeskOutcome): Tally => tally(groups.filter(({ status }) => status === outcome));
  return {
    all: tally(groups),
    paid: having("paid"),
    failed: having("failed"),
    pending: having("pending"),
    remaining: tally(groups.filter(({ remaining }) => remaining)),
  };
}
