import { isCurrency } from "../money";
import { keyOf, wordsOf } from "./text";

/** What people write, beyond the signs that Intl knows. */
const localSigns: Record<string, string[]> = {
  KES: ["ksh", "kshs", "sh", "shs"],
  TZS: ["tsh", "tshs", "sh", "shs"],
  UGX: ["ush", "ushs", "sh", "shs"],
  XOF: ["fcfa", "cfa", "f"],
  XAF: ["fcfa", "cfa", "f"],
  RWF: ["frw"],
  ETB: ["birr"],
  GHS: ["gh¢", "ghc"],
  NGN: ["n", "naira"],
  MAD: ["dh", "dhs"],
  INR: ["rs"],
  BDT: ["tk"],
  CNY: ["rmb", "元"],
  EUR: ["euro", "euros"],
  USD: ["dollar", "dollars"],
};
const everyLocalSign = new Set(
  Object.values(localSigns)
    .flat()
    .filter((sign) => sign.length > 2),
);
const signsByCurrency = new Map<string, Set<string>>();

function signsOf(currency: string): Set<string> {
  const region = currency.slice(0, 2);
  const locales = ["en", "en-001", "fr", "es", "ar", `en-${region}`, `fr-${region}`];
  locales.push(new Intl.Locale(`und-${region}`).maximize().baseName);
  const known = locales.flatMap((locale) =>
    (["symbol", "narrowSymbol", "name"] as const).flatMap((currencyDisplay) =>
      new Intl.NumberFormat(locale, { style: "currency", currency, currencyDisplay })
        .formatToParts(2)
        .flatMap(({ type, value }) => (type === "currency" ? [value] : [])),
    ),
  );
  return new Set([currency, ...known, ...(localSigns[currency] ?? [])].map(keyOf).filter(Boolean));
}

/** Whether the text is this currency's code, name or sign. */
export function namesCurrency(text: string, currency: string): boolean {
  if (text === currency) return true;
  const signs = signsByCurrency.get(currency) ?? signsOf(currency);
  signsByCurrency.set(currency, signs);
  return signs.has(keyOf(text));
}

/** Whether the text is the code or sign of any currency. */
export function isCurrencySign(text: string): boolean {
  const key = keyOf(text);
  return isCurrency(key.toUpperCase()) || /^\p{L}{0,3}\p{Sc}\p{L}{0,3}$/u.test(key) || everyLocalSign.has(key);
}

const alsoWords = new Set(["all", "top", "try", "cup", "pen", "sos", "gel", "mop", "bob"]);

/** The code or sign of another currency in a header, such as "Amount (USD)". */
export function otherCurrencyIn(header: string, currency: string): string | undefined {
  // A sign stays joined to its letters, because US$ is not the $ of a peso.
  const parts = header.match(/\p{Lu}{1,3}\p{Sc}|\p{Sc}\p{Lu}{0,3}|\p{Lu}?\p{Ll}+|\p{L}+/gu) ?? [];
  const candidates = [...parts, ...wordsOf(header).filter((word) => word.length > 1)];
  const last = wordsOf(header).at(-1);
  return candidates
    .find(
      (part) =>
        isCurrencySign(part) && !namesCurrency(part, currency) && (!alsoWords.has(keyOf(part)) || keyOf(part) === last),
    )
    ?.toUpperCase();
}
