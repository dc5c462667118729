import { randomBytes } from "node:crypto";

// Crockford's alphabet leaves out the letters that are misread over a telephone or on paper.
const alphabet = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/** A letter for the kind, so that no spreadsheet takes it for a number, then 45 random bits. */
export function newReference(kind: "B" | "M"): string {
  return kind + [...randomBytes(9)].map((byte) => alphabet[byte % 32]).join("");
}

export function payoutReference(order: string, item: number): string {
  return `${order}-${item}`;
}

export function sliceReference(order: string, number: number): string {
  return `${order}-S${number}`;
}

export interface ParsedReference {
  order: string;
  item?: number;
  slice?: number;
}

export function parseReference(text: string): ParsedReference | undefined {
  const match = /^([A-Z][0-9A-Z]{9})(?:-(S?)([1-9]\d{0,8}))?$/.exec(text.trim().toUpperCase());
  if (!match?.[1]) return undefined;
  const number = match[3] === undefined ? undefined : Number(match[3]);
  return match[2] ? { order: match[1], slice: number } : { order: match[1], item: number };
}
