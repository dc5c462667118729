import { data as iso4217 } from "currency-codes";

/** Precious metals, test codes and units of account: ISO 4217 gives them no minor unit, and nobody is paid in them. */
const notMoney = new Set(["XAG", "XAU", "XBA", "XBB", "XBC", "XBD", "XDR", "XPD", "XPT", "XSU", "XTS", "XUA", "XXX"]);

// Not from Intl, which gives 0 decimals for IQD, IDR, AFN and MGA. XCG is newer than the package's list.
const decimalsByCurrency = new Map<string, number>([
  ...iso4217.filter(({ code }) => !notMoney.has(code)).map(({ code, digits }): [string, number] => [code, digits]),
  ["XCG", 2],
]);

export const currencies: readonly string[] = [...decimalsByCurrency.keys()].sort();

/** The most that one amount, or one batch's total, may be. It leaves PostgreSQL's bigint room for a century of sums. */
export const maxAmountMinor = 10n ** 16n - 1n;

export function isCurrency(code: string): boolean {
  return decimalsByCurrency.has(code);
}

export function decimalsOf(currency: string): number {
  const decimals = decimalsByCurrency.get(currency);
  if (decimals === undefined) throw new Error(`Unknown currency ${currency}`);
  return decimals;
}

export type AmountFault = "amount_unreadable" | "amount_too_precise" | "amount_not_positive" | "amount_too_large";

/** Reads a positive decimal string such as "1234.50" into minor units. It never rounds. */
export function parseAmount(text: string, currency: string): bigint | AmountFault {
  const match = /^(-?)(\d{1,40})(?:\.(\d{1,40}))?$/.exec(text);
  if (!match) return "amount_unreadable";
  const [, sign, whole = "", fraction = ""] = match;
  const decimals = decimalsOf(currency);
  if (/[1-9]/.test(fraction.slice(decimals))) return "amount_too_precise";
  const minor = BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, "0"));
  if (sign || minor === 0n) return "amount_not_positive";
  return minor > maxAmountMinor ? "amount_too_large" : minor;
}

/** The wire form: major units with all of the currency's decimals, such as "1234.50". */
export function toDecimal(minor: bigint, currency: string): string {
  const decimals = decimalsOf(currency);
  const digits = (minor < 0n ? -minor : minor).toString().padStart(decimals + 1, "0");
  const unsigned = decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
  return minor < 0n ? `-${unsigned}` : unsigned;
}

/** The form that people read, such as "KES 1,234.50". Intl takes the decimal string, so no float is involved. */
export function formatMoney(minor: bigint, currency: string, locale = "en"): string {
  const decimals = decimalsOf(currency);
  return new Intl.NumberFormat(locale, {
    style: "currency",
    currency,
    currencyDisplay: "code",
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  }).format(toDecimal(minor, currency) as Intl.StringNumericLiteral);
}

export function sum(amounts: Iterable<bigint>): bigint {
  let total = 0n;
  for (const amount of amounts) total += amount;
  return total;
}
