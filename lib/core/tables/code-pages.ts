import chardet from "chardet";
import { decode, isEncoding } from "./encoding";
import type { Option } from "./reading";

export const western = "windows-1252";
const windowsPages = [1252, 1256, 1250, 1251, 1254, 1253, 1257, 1255, 1258, 874].map((page) => `windows-${page}`);
const otherPages = ["macintosh", "cp850", "gbk", "shift_jis"];

/** Signs of the wrong page: no such character, a word in two scripts, or a symbol or capital inside a word. */
const garbled = [
  /[\uFFFD\x80-\x9F\u2500-\u259F‚ƒ†‡ˆ‰˜¤¦¨¬¯¸]/,
  /[A-Za-z][\u0370-\u0E7F\u3040-\uFFEF]|[\u0370-\u0E7F\u3040-\uFFEF][A-Za-z]/,
  /\p{Ll}[^\P{Lu}A-Z]/u,
  /\p{L}[¡-©«®±-´¶¹»-¿×÷]\p{L}|\p{L}[¢£¥]/u,
];

/** `raw` holds one character for each byte. */
const readAs = (raw: string, page: string): string => decode(Buffer.from(raw, "latin1"), page);
const isPlausible = (text: string): boolean => !garbled.some((sign) => sign.test(text));

/** Whether a cell's letters depend on the code page: another Windows page gives different, plausible text. */
export function dependsOnPage(raw: string): boolean {
  // A space, an apostrophe or a euro or pound sign beside a number needs no code page.
  if (/^[\0-\x7F\xA0]*$|^[\d\s.,\x80\x92\xA3]*$/.test(raw)) return false;
  const usual = readAs(raw, western);
  return (
    !isPlausible(usual) ||
    windowsPages.some((page) => {
      const text = readAs(raw, page);
      return text !== usual && isPlausible(text);
    })
  );
}

/** The pages that read these rows differently, the likeliest first. */
export function pageOptions(titles: string[], rows: string[][]): Option[] {
  const hint = chardet.detect(Buffer.from(rows.flat().join(" "), "latin1"))?.toLowerCase() ?? "";
  const pages = [...windowsPages, ...otherPages, ...(isEncoding(hint) && !/^(utf|iso|ascii)/.test(hint) ? [hint] : [])];
  const readings = pages.map((value) => {
    const read = rows.map((cells) => cells.map((raw) => readAs(raw, value)));
    return { value, read, whole: read.join(), odd: read.flat().filter((text) => !isPlausible(text)).length };
  });
  const distinct = readings.filter(({ whole }, at) => readings.findIndex((other) => other.whole === whole) === at);
  const fewest = Math.min(...distinct.map(({ odd }) => odd));
  return distinct
    .filter(({ value, odd }) => value === western || odd <= fewest + rows.length / 4)
    .sort((one, other) => one.odd - other.odd)
    .map(({ value, read }) => ({ value, preview: [titles, ...read.slice(0, 5)] }));
}
