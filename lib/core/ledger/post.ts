import { and, eq, inArray, sql, type SQL } from "drizzle-orm";
import { only, query, type Tx } from "@/db/client";
import { ledgerAccounts, ledgerPostings } from "@/db/schema/ledger";
import { tagOf } from "../keys";
import type { Book } from "./accounts";

export type Posting = typeof ledgerPostings.$inferSelect;

/** Why money moved. With an id and an item it names one transfer, which can be written only once. */
export type Cause = "funded" | "held" | "paid" | "fee" | "released" | "paid_late" | "fee_late";

export interface Transfers {
  cause: Cause;
  causeId: number;
  debitAccountId: number;
  creditAccountId: number;
  /** A query with the columns `item` and `amount`. Rows whose amount is zero are passed over. */
  items: SQL;
}

/** The exact text that a posting's tag and its seal cover. Changing it would break every stored tag. */
export function postingText({
  id,
  at,
  programmeId,
  currency,
  transferCount,
  transfersDigest,
}: Omit<Posting, "tag">): string {
  return JSON.stringify(["posting", id, at, programmeId, currency, transferCount, transfersDigest]);
}

/** An aggregate over transfer rows. Changing it would break every stored posting. */
export const transfersDigest = sql`encode(sha256(convert_to(string_agg(
  concat_ws(',', cause, cause_id, cause_item, debit_account_id, credit_account_id, amount_minor), ';'
  order by cause_id, cause_item, cause collate "C"), 'UTF8')), 'hex')`;

export function oneItem(amountMinor: bigint): SQL {
  return sql`select 0 as item, ${amountMinor.toString()}::bigint as amount`;
}

async function writePosting(tx: Tx, book: Book, transfers: Transfers): Promise<bigint> {
  const written = only(
    await query<{ id: string | null; count: number; total: string; digest: string }>(
      tx,
      sql`with written as (
            insert into ledger_transfers
              (posting_id, cause, cause_id, cause_item, debit_account_id, credit_account_id, amount_minor)
            select (select nextval('ledger_postings_id_seq')), ${transfers.cause}, ${transfers.causeId}, item,
                   ${transfers.debitAccountId}, ${transfers.creditAccountId}, amount
            from (${transfers.items}) items where amount <> 0
            returning *)
          select min(posting_id) as id, count(*)::int as count, sum(amount_minor) as total, ${transfersDigest} as digest
          from written`,
    ),
  );
  if (written.id === null) return 0n;
  const posting = {
    id: Number(written.id),
    at: new Date(),
    programmeId: book.programmeId,
    currency: book.currency,
    transferCount: written.count,
    transfersDigest: written.digest,
  };
  await tx.insert(ledgerPostings).values({ ...posting, tag: tagOf(postingText(posting)) });
  return BigInt(written.total);
}

/** Locks accounts in id order, so that two postings cannot wait for each other. Returns their balances. */
export async function lockAccounts(tx: Tx, book: Book, ids: number[]): Promise<Map<number, bigint>> {
  const locked = await tx
    .select()
    .from(ledgerAccounts)
    .where(
      and(
        inArray(ledgerAccounts.id, ids),
        eq(ledgerAccounts.programmeId, book.programmeId),
        eq(ledgerAccounts.currency, book.currency),
      ),
    )
    .orderBy(ledgerAccounts.id)
    .for("no key update");
  if (locked.length !== new Set(ids).size) {
    throw new Error("A transfer names an account outside its programme or currency");
  }
  return new Map(locked.map(({ id, balanceMinor }) => [id, balanceMinor]));
}

/**
 * The only code that writes transfers. Balances stay locked until commit, so call it last in a transaction, and give
 * any other contended write as `beforeBalances`, which runs after the slow part.
 * It throws if a cause was already posted, or if an account that may not be overdrawn would be.
 */
export async function post(tx: Tx, book: Book, sets: Transfers[], beforeBalances?: () => Promise<void>): Promise<void> {
  const changes = new Map<number, bigint>();
  for (const transfers of sets) {
    const total = await writePosting(tx, book, transfers);
    if (total === 0n) continue;
    changes.set(transfers.debitAccountId, (changes.get(transfers.debitAccountId) ?? 0n) - total);
    changes.set(transfers.creditAccountId, (changes.get(transfers.creditAccountId) ?? 0n) + total);
  }
  await beforeBalances?.();
  if (changes.size === 0) return;
  await lockAccounts(tx, book, [...changes.keys()]);
  for (const [id, change] of changes) {
    await tx
      .update(ledgerAccounts)
      .set({ balanceMinor: sql`${ledgerAccounts.balanceMinor} + ${change.toString()}` })
      .where(eq(ledgerAccounts.id, id));
  }
}
