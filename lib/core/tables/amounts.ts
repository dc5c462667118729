import { decimalsOf, parseAmount, type AmountFault } from "../money";
import { isCurrencySign, namesCurrency } from "./currency-signs";
import { hasLostDigits, plainDigits } from "./text";

export type DecimalMark = "point" | "comma";
export type Amount = bigint | AmountFault | "amount_other_currency" | "spreadsheet_exponent";

/** What a text comes to under each decimal mark. Undefined where it cannot be written with that mark. */
export type Readings = Record<DecimalMark, Amount | undefined>;

const western = /^[1-9]\d{0,2}(_\d{3})+$/;
const indian = /^[1-9]\d?(_\d\d)+_\d{3}$/;
const chinese = /^[1-9]\d{0,3}(_\d{4})+$/;

function ungrouped(whole: string): string | undefined {
  const separator = /\D/.exec(whole)?.[0];
  if (separator === undefined) return whole;
  const shape = whole.replaceAll(separator, "_");
  const valid =
    western.test(shape) || (separator !== "." && indian.test(shape)) || (separator === "," && chinese.test(shape));
  return valid ? shape.replaceAll("_", "") : undefined;
}

function withMark(number: string, mark: string, sign: string, currency: string): Amount | undefined {
  const [whole = "", fraction, extra] = number.split(mark);
  const digits = ungrouped(whole);
  if (digits === undefined || extra !== undefined || (fraction !== undefined && !/^\d+$/.test(fraction))) {
    return undefined;
  }
  return parseAmount(`${sign}${digits || "0"}${fraction ? `.${fraction}` : ""}`, currency);
}

const either = (amount: Amount): Readings => ({ point: amount, comma: amount });

/** Text before the number (with the dot of an abbreviation, as in "Rs."), the number, and text after it. */
const parts = /^((?:\p{L}\.|[^\d.,٫])*)([.,٫]?\d(?:[\d.,٫٬' ]*\d)?)(\D*)$/u;
const signCharacters = /^[\p{L}\p{M}\p{Sc}./ ]+$/u;

/** Reads an amount as people write it. It never rounds, and never chooses between the marks. */
export function readAmount(written: string, currency: string): Readings {
  if (/^\d+$/.test(written)) return either(parseAmount(written, currency));
  if (/^\d+\.\d\d?$/.test(written)) return { point: parseAmount(written, currency), comma: undefined };
  if (written.length > 100) return either("amount_unreadable");

  const text = plainDigits(written)
    .replace(/[’‘ʼ´]/g, "'")
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/[،，]/g, ",")
    .replaceAll("．", ".")
    // Ways to say "and no cents": 1500/= and 1.500,-
    .replace(/(?<=\d) ?\/[=-]$/, "")
    .replace(/(?<=\d[.,])--?(?=[^\d-]*$)/, "00");
  if (hasLostDigits(text.replace(/^-/, ""))) return either("spreadsheet_exponent");
  const [, before = "", number, after = ""] = parts.exec(text) ?? [];
  if (number === undefined) return either("amount_unreadable");
  // "Rs.50" is fifty or a half, and "5k" is five kwacha or five thousand.
  const halfOrWhole = before.endsWith(".") && number.length <= decimalsOf(currency);
  if (halfOrWhole || /^ ?[klm]$/i.test(after)) return either("amount_unreadable");

  for (const side of [before, after]) {
    const beside = side.replace(side === before ? /[-+()]/g : /[-()]/g, "").trim();
    if (beside === "" || (signCharacters.test(beside) && namesCurrency(beside, currency))) continue;
    return either(isCurrencySign(beside) ? "amount_other_currency" : "amount_unreadable");
  }
  const sign = /[-()]/.test(before + after.replace(/\([^()]+\)/, "")) ? "-" : "";
  if (number.includes("٫")) return either(withMark(number, "٫", sign, currency) ?? "amount_unreadable");
  const point = withMark(number, ".", sign, currency);
  const comma = withMark(number, ",", sign, currency);
  return point === undefined && comma === undefined ? either("amount_unreadable") : { point, comma };
}

export function isAmbiguous({ point, comma }: Readings): boolean {
  return point !== undefined && comma !== undefined && point !== comma;
}

/** The mark that an amount proves. A faulty amount proves nothing: its separator may be the very mistake. */
export function markShownBy({ point, comma }: Readings): DecimalMark | undefined {
  if (comma === undefined && typeof point === "bigint") return "point";
  return point === undefined && typeof comma === "bigint" ? "comma" : undefined;
}
