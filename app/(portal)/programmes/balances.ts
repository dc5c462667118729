import type { Balances } from "@/lib/core/ledger/accounts";

type Part = Exclude<keyof Balances, "treasury">;

/** The balances that add up to what was funded. Fees and suspense are left out while they are zero. */
export function partsShown(books: Balances[]): Part[] {
  const rare = (["fees", "suspense"] as const).filter((part) => books.some((balances) => balances[part] !== 0n));
  return ["available", "held", "paid", ...rare];
}

/** Each funding is debited to the treasury's account. */
export function fundedOf(balances: Balances): bigint {
  return -balances.treasury;
}
