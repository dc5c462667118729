import { parseAmount, type AmountFault } from "../money";

export function parseTypedAmount(
  text: string,
  currency: string,
): bigint | AmountFault | "amount_ambiguous" | "amount_other_currency" {
  return parseAmount(text.trim(), currency);
}
