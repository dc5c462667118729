/** Direction marks, soft hyphens and zero-width spaces. Joiners are kept, since Persian and Indic words need them. */
const invisible = /[\u00AD\u061C\u200B\u200E\u200F\u202A-\u202E\u2060\u2066-\u2069\uFEFF]/g;

/** Arabic-Indic, Persian, Devanagari, Bengali, Thai, Lao, Myanmar, Khmer and full-width. */
const zeros = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0xed0, 0x1040, 0x17e0, 0xff10];

/** Without what cannot be seen, and with ordinary spaces. */
export function visible(text: string): string {
  return text
    .replace(invisible, "")
    .replace(/\p{Zs}/gu, " ")
    .trim();
}

/** The same for an id, account or amount, whose digits must also be 0 to 9. */
export function plainDigits(text: string): string {
  if (/^[!-~]*$/.test(text)) return text;
  return visible(text.replace(/\u200C|\u200D/g, "")).replace(/\p{Nd}/gu, (digit) => {
    const code = digit.charCodeAt(0);
    const zero = zeros.find((first) => code >= first && code < first + 10);
    return zero === undefined ? digit : String(code - zero);
  });
}

/** One line that is safe to store and show, such as a header quoted in a message. */
export function quotable(text: string, maxLength: number): string {
  return visible(text.replace(/[\s\p{Cc}]+/gu, " "))
    .slice(0, maxLength)
    .toWellFormed();
}

/** A label's words, numbers and currency signs, in lower case and without accents. */
export function wordsOf(text: string): string[] {
  const bare = plainDigits(text).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return bare.match(/\p{L}+|\d+|\p{Sc}/gu) ?? [];
}

/** One spelling for a label, whatever its case, accents, spacing and punctuation. */
export function keyOf(text: string): string {
  return wordsOf(text).join("");
}

/** Whether a spreadsheet has rewritten a long number in a form such as 2.5E+11. */
export function hasLostDigits(text: string): boolean {
  return /^\+?\d+([.,]\d+)?E[+-]\d+$|^\d[.,]\d+E\d+$/i.test(text) && !/^\d{2,}E-/i.test(text);
}
