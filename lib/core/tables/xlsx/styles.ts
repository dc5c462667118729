import { refusal } from "./refusal";
import { readXml } from "./xml";

/** What a cell's format makes of its number. A count is the digits that it is filled to with zeros. */
export type NumberStyle = "plain" | "date" | "percent" | number;

/** Excel stops at about 65,000. */
const maxStyles = 500_000;
const maxFormatLength = 255;

/** The built-in date and time formats, with those of East Asian and Thai editions. */
const dateIds = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
] as const;
const percentIds = [9, 10, 67, 68];

function builtIn(id: number): NumberStyle {
  if (dateIds.some(([first, last]) => id >= first && id <= last)) return "date";
  return percentIds.includes(id) ? "percent" : "plain";
}

function custom(format: string): NumberStyle {
  // Quoted and escaped text, padding, colours and currencies hold letters that are no date: 0 "days", [Red], [$USD].
  const [signs = ""] = format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "").split(";");
  // Some programs leave a currency's name unquoted beside the digits, as in KES #,##0.00.
  const hasDigits = /[#0?]/.test(signs.replace(/s\]?\.0+/i, "s"));
  if (!hasDigits && /[dmyhs]/i.test(signs)) return "date";
  if (signs.includes("%")) return "percent";
  const digits = signs.replace(/[ ()-]/g, "");
  return /^0[0#]+$/.test(digits) ? digits.length : "plain";
}

/** Each cell style's effect on a number, by the index that cells give. */
export async function readStyles(part: AsyncIterable<Buffer> | undefined): Promise<NumberStyle[]> {
  if (!part) return [];
  const formats = new Map<number, NumberStyle>();
  const ids: number[] = [];
  await readXml(part, {
    open(name, { numFmtId = "0", formatCode = "" }, parent) {
      if (name === "numFmt" && parent === "numFmts") {
        formats.set(Number(numFmtId), custom(formatCode.slice(0, maxFormatLength)));
      }
      if (name === "xf" && parent === "cellXfs") ids.push(Number(numFmtId));
      if (formats.size + ids.length > maxStyles) throw refusal("workbook_too_large");
    },
  });
  return ids.map((id) => formats.get(id) ?? builtIn(id));
}
