import Decimal from "decimal.js";

/** All that a spreadsheet keeps of a number. Digits stored beyond these are the noise of binary fractions. */
export const significantDigits = 15;

const alreadyPlain = /^(?:0|[1-9]\d*)(?:\.\d*[1-9])?$/;
const storedNumber = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?$/i;

/** A stored number as the plain decimal that a spreadsheet shows, or undefined if it is no number. */
export function plainDecimal(stored: string): string | undefined {
  if (stored.length <= significantDigits && alreadyPlain.test(stored)) return stored;
  if (stored.length > 400 || !storedNumber.test(stored)) return undefined;
  return new Decimal(stored).toSignificantDigits(significantDigits, Decimal.ROUND_HALF_UP).toFixed();
}

export function asPercent(plain: string): string {
  return `${new Decimal(`${plain}e2`).toFixed()}%`;
}
