import type { Tx } from "@/db/client";
import { formatMoney } from "../money";
import { fail, ok, type Result } from "../result";
import { accountId, type Book } from "./accounts";
import { lockAccounts, oneItem, post } from "./post";

export async function addFunds(tx: Tx, book: Book, fundingId: number, amountMinor: bigint): Promise<void> {
  const debitAccountId = await accountId(tx, book, "treasury");
  const creditAccountId = await accountId(tx, book, "available");
  await post(tx, book, [
    { cause: "funded", causeId: fundingId, debitAccountId, creditAccountId, items: oneItem(amountMinor) },
  ]);
}

export function fundsShort(currency: string, availableMinor: bigint, neededMinor: bigint): Result<never> {
  return fail("funds_short", {
    available: formatMoney(availableMinor, currency),
    needed: formatMoney(neededMinor, currency),
  });
}

/** Sets money aside for a payout order, or refuses if the programme does not have it. */
export async function holdFunds(tx: Tx, book: Book, orderId: number, amountMinor: bigint): Promise<Result<null>> {
  const debitAccountId = await accountId(tx, book, "available");
  const creditAccountId = await accountId(tx, book, "held");
  const available = (await lockAccounts(tx, book, [debitAccountId, creditAccountId])).get(debitAccountId) ?? 0n;
  if (available < amountMinor) return fundsShort(book.currency, available, amountMinor);
  await post(tx, book, [
    { cause: "held", causeId: orderId, debitAccountId, creditAccountId, items: oneItem(amountMinor) },
  ]);
  return ok(null);
}
