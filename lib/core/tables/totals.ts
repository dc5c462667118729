import { decimalsOf, parseAmount, toDecimal } from "../money";
import { isBlank, textOf, type Row } from "./cells";
import { namesCurrency } from "./currency-signs";
import type { CellFault } from "./problem";
import { plainDigits, wordsOf } from "./text";

const wordSet = (words: string): Set<string> => new Set(words.split(" "));
const totalWords = wordSet("total totals totaux totales subtotal grandtotal sum somme suma");
const countWords = wordSet("count number nombre numero cantidad recuento");
const nouns = wordSet(
  "row rows record records line lines item items payment payments payee payees beneficiary beneficiaries transactions " +
    "ligne lignes paiement paiements beneficiaire beneficiaires fila filas registros pago pagos beneficiario beneficiarios",
);
const fillers = wordSet(
  "grand gran general sub sous net neto batch amount montant importe monto to pay paid disbursed payable due a payer pagar of de des",
);
const connectors = wordSet("for of pour du de des del para");

interface Label {
  /** The row's figure counts the rows, and does not add them. */
  counts: boolean;
  /** As in "Total (3 payments)". */
  count?: number;
}

/** Reads a label such as "Grand total:". Any other word makes it an id, so "TOTAL-001" and "Total Energy" are paid. */
function labelIn(text: string, currency: string | undefined): Label | undefined {
  if (text.length > 60 || !/total|totaux|sum|somme|count|n[uúo]m|cantidad|recuento/i.test(text)) return undefined;
  const [first = "", second = "", ...others] = wordsOf(text);
  const words = [first, second, ...others].filter(Boolean);
  const counted = /\((\d+)\)|(?<![\w-])(\d+) +\p{L}|: *(\d+)$/u.exec(plainDigits(text));
  const count = counted?.slice(1).find(Boolean);
  const isKnown = (word: string): boolean =>
    word === count ||
    [totalWords, countWords, nouns, fillers].some((set) => set.has(word)) ||
    (currency !== undefined && namesCurrency(word, currency));
  if (!words.every(isKnown)) {
    return totalWords.has(first) && connectors.has(second) && text.includes(" ") ? { counts: false } : undefined;
  }
  const counts = words.some((word) => countWords.has(word));
  if (!counts && !words.some((word) => totalWords.has(word))) return undefined;
  return { counts, count: count === undefined ? undefined : Number(count) };
}

function countIn(text: string, bare: boolean): number | undefined {
  const [, digits, noun = ""] =
    /^([1-9]\d{0,2}(?:[ ,.]?\d{3}){0,2})(?: (\p{L}+))?$/u.exec(plainDigits(text).trim()) ?? [];
  return digits && (noun ? nouns.has(wordsOf(noun).join("")) : bare) ? Number(digits.replace(/\D/g, "")) : undefined;
}

export interface TotalsLayout {
  idPlace: number;
  amountPlace: number;
  /** Every column that is read. A bare number in any other may be that column's own sum. */
  places: number[];
  currency: string | undefined;
}

/** What a totals row says. */
export interface Claim {
  labelled: boolean;
  counts: number[];
  /** Its amount cell holds a sum. */
  sums: boolean;
}

/** What a row would claim if it stood at the foot, or undefined for an ordinary row. */
export function claimOf({ cells }: Row, id: string, rowsAbove: number, layout: TotalsLayout): Claim | undefined {
  const { idPlace, amountPlace, places, currency } = layout;
  let label = labelIn(id, currency);
  const noId = isBlank(cells[idPlace] ?? "");
  // With the label to its left, the id's cell may hold the count.
  if (!label && !noId && (idPlace === 0 || !/^[1-9]\d{0,6}$/.test(id))) return undefined;
  const texts = cells.map(textOf);
  const labelPlace = label ? idPlace : texts.findIndex((text, at) => (noId || at < idPlace) && labelIn(text, currency));
  label ??= labelIn(texts[labelPlace] ?? "", currency);
  if (!label && !noId) return undefined;

  const sums = amountPlace >= 0 && !label?.counts && !isBlank(cells[amountPlace] ?? "");
  const others = [...texts.entries()].filter(
    ([at, text]) => at !== labelPlace && !(sums && at === amountPlace) && !isBlank(text),
  );
  const counts = others.flatMap(([at, text]) => countIn(text, places.includes(at)) ?? []);
  if (label) {
    // Without an amount to check, only the lack of an account tells a total from a payee called Total.
    if (amountPlace < 0 && others.filter(([at]) => places.includes(at)).length > counts.length) return undefined;
    return { labelled: true, sums, counts: label.count === undefined ? counts : [label.count, ...counts] };
  }
  // A name or a narration, or a single row above, may as well mean a payment whose id was forgotten.
  const isFigure = (text: string): boolean =>
    !/\p{L}/u.test(text) || countIn(text, true) !== undefined || namesCurrency(text, currency ?? "XXX");
  return sums && rowsAbove > 1 && others.every(([, text]) => isFigure(text))
    ? { labelled: false, sums, counts }
    : undefined;
}

/** A sheet adds in floating point, so its sum of many rows can be off by a millionth. Only a total is read this way. */
export function withoutFloatNoise(number: string, currency: string): bigint | undefined {
  const [, kept = "", noise] = new RegExp(`^(\\d+\\.\\d{${decimalsOf(currency)}})(000|999)\\d+$`).exec(number) ?? [];
  const amount = noise && parseAmount(kept.replace(/\.$/, ""), currency);
  return typeof amount === "bigint" ? amount + (noise === "999" ? 1n : 0n) : undefined;
}

/** Sets a totals row against the rows. `sums` are the totals that would be right, the usual one first. */
export function checkClaim(
  claim: Claim,
  stated: bigint | undefined,
  count: number,
  sums: bigint[],
  currency = "",
): CellFault | undefined {
  if (stated !== undefined && !sums.includes(stated)) {
    const [said, found] = [stated, sums[0] ?? 0n].map((amount) => `${toDecimal(amount, currency)} ${currency}`);
    return { column: "amount", code: "total_differs", params: { stated: said ?? "", found: found ?? "" } };
  }
  const wrong = claim.counts.find((said) => said !== count);
  return wrong === undefined
    ? undefined
    : { column: null, code: "total_differs", params: { stated: wrong, found: count } };
}
