import { and, eq, isNull } from "drizzle-orm";
import { only, type Executor, type Tx } from "@/db/client";
import { ledgerAccounts, type AccountKind } from "@/db/schema/ledger";
import { sum } from "../money";

/** One programme's accounts, all in one currency. */
export interface Book {
  programmeId: number;
  currency: string;
}

export type Balances = Record<AccountKind, bigint>;

/** `paid` and `fees` are kept for each provider. An account is opened when it is first needed. */
export async function accountId(tx: Tx, book: Book, kind: AccountKind, providerId?: number): Promise<number> {
  const find = (): Promise<{ id: number }[]> =>
    tx
      .select({ id: ledgerAccounts.id })
      .from(ledgerAccounts)
      .where(
        and(
          eq(ledgerAccounts.programmeId, book.programmeId),
          eq(ledgerAccounts.kind, kind),
          providerId === undefined ? isNull(ledgerAccounts.providerId) : eq(ledgerAccounts.providerId, providerId),
        ),
      );
  const [existing] = await find();
  if (existing) return existing.id;
  await tx
    .insert(ledgerAccounts)
    .values({ programmeId: book.programmeId, currency: book.currency, kind, providerId })
    .onConflictDoNothing();
  return only(await find()).id;
}

/** Read in one statement, so the figures always add up to zero. */
export async function balancesOf(executor: Executor, programmeId: number): Promise<Balances> {
  const accounts = await executor.select().from(ledgerAccounts).where(eq(ledgerAccounts.programmeId, programmeId));
  const of = (kind: AccountKind): bigint =>
    sum(accounts.filter((account) => account.kind === kind).map(({ balanceMinor }) => balanceMinor));
  return {
    treasury: of("treasury"),
    available: of("available"),
    held: of("held"),
    suspense: of("suspense"),
    paid: of("paid"),
    fees: of("fees"),
  };
}
