import type { Fault } from "../result";
import type { Column } from "./columns";
import { hasLostDigits, plainDigits, visible } from "./text";
import type { SheetCell } from "./xlsx";

/** A row of a text file or of a sheet. */
export interface Row {
  /** A workbook does not show it. */
  hidden?: true;
  row: number;
  cells: SheetCell[];
  multiline?: boolean;
}

export function textOf(cell: SheetCell): string {
  if (typeof cell === "string") return cell;
  if ("number" in cell) return cell.padded ?? cell.number;
  return "error" in cell ? cell.error : "(date)";
}

export function isBlank(cell: SheetCell): boolean {
  return typeof cell === "string" && (cell === "" || (!/^[!-~]/.test(cell) && visible(cell) === ""));
}

/** Whether a cell was held as a number, which cannot start with a zero. */
export function wasNumber(cell: SheetCell): boolean {
  return typeof cell === "string"
    ? /^\+?\d+[.,]00?$/.test(plainDigits(cell))
    : "number" in cell && cell.padded === undefined;
}

const plainText = /^[A-Za-z0-9](?:[!-~]| (?=[!-~]))*$/;
const plainId = /^(?:[A-Za-z][\w-]*|\d+)$/;
const sheetError = /^#(N\/A|N\/D|[A-Z¡¿/0]{3,8}[!?]|#{2,})$/;
const dayAndMonth = /^\d\d?-(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)(-\d\d(\d\d)?)?$/;
const fullDate = /^(\d\d?\/\d\d?\/(19|20)\d\d|(19|20)\d\d-[01]\d-[0-3]\d)( [\d:]+)?$/;

/** Takes off what keeps a cell as text in a spreadsheet: `="0012"`, or an apostrophe. */
function unguarded(text: string, kind: Column["kind"]): string {
  const quoted = /^="([^"]*)"$/.exec(text)?.[1];
  if (quoted !== undefined) return quoted.trim();
  // A name may really start with an apostrophe.
  return (kind ? /^'/ : /^'\s*[=+\-@]/).test(text) ? text.slice(1).trim() : text;
}

function readText(written: string, kind: Column["kind"]): string | Fault {
  if ((kind === "id" || kind === "account" ? plainId : plainText).test(written)) return written;
  const bare = unguarded(visible(written), kind).normalize();
  const text = kind ? plainDigits(bare) : bare.replace(/\s+/g, " ");
  if (text.includes("\uFFFD") || !text.isWellFormed()) return { code: "text_damaged" };
  if (/\p{Cc}/u.test(text)) return { code: "control_characters" };
  if (sheetError.test(text)) return { code: "spreadsheet_error" };
  if (kind !== "id" && kind !== "account") return text;
  if (hasLostDigits(text)) return { code: "spreadsheet_exponent" };
  if (dayAndMonth.test(text) || (kind === "account" && fullDate.test(text))) return { code: "spreadsheet_date" };
  if (!wasNumber(written)) return text;
  return kind === "account" ? text.replace(/[.,]0+$/, "") : { code: "spreadsheet_decimals" };
}

function readValue(cell: SheetCell, kind: Column["kind"]): string | Fault {
  if (typeof cell === "string") return cell && readText(cell, kind);
  if ("error" in cell) return { code: "spreadsheet_error" };
  if ("date" in cell) return { code: "spreadsheet_date" };
  if (kind && /^-?\d{16}/.test(cell.number)) return { code: "spreadsheet_digits" };
  if (kind === "amount") return cell.number;
  return kind && !/^\d+$/.test(cell.number) ? { code: "spreadsheet_decimals" } : textOf(cell);
}

/** A cell's text, tidied as its column needs, or what is wrong with it. */
export function readCell(cell: SheetCell, { kind, filled, maxLength }: Column): string | Fault {
  const text = readValue(cell, kind);
  if (typeof text !== "string") return text;
  if (text === "" && filled) return { code: "value_missing" };
  // A rule or a dash under the last row must not be registered as a payee.
  if (filled && kind === "id" && !/\w/.test(text) && !/[\p{L}\p{N}]/u.test(text)) return { code: "id_unreadable" };
  return text.length > maxLength ? { code: "too_long", params: { max: maxLength } } : text;
}
