import { writeXlsx, xlsxType } from "./xlsx/write";

/**
 * How a table is downloaded. `plain` is CSV for programs. `excel` is CSV with what Excel needs to show accents and keep
 * every digit of an id. `xlsx` is a workbook.
 */
export const flavours = ["plain", "excel", "xlsx"] as const;
export type CsvFlavour = (typeof flavours)[number];
type TextFlavour = Exclude<CsvFlavour, "xlsx">;

/** An amount or count, written as it is. Every other cell is treated as text that someone else may have typed. */
export interface Figure {
  figure: string | number;
}

export type CsvCell = string | Figure | null;

export type RowGroups = AsyncIterable<CsvCell[][]> | Iterable<CsvCell[][]>;

function text(cell: string, flavour: TextFlavour): string {
  if (/^\+?\d+$/.test(cell)) return flavour === "excel" && /^[+0]|\d{12}/.test(cell) ? `"=""${cell}"""` : cell;
  // The apostrophe stops a spreadsheet from running the cell as a formula.
  const inert = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export async function* writeCsv(
  header: readonly string[],
  groups: RowGroups,
  flavour: TextFlavour,
): AsyncGenerator<string> {
  const end = flavour === "excel" ? "\r\n" : "\n";
  const field = (cell: CsvCell): string | number =>
    cell === null ? "" : typeof cell === "string" ? text(cell, flavour) : cell.figure;
  yield (flavour === "excel" ? "\uFEFF" : "") + header.join(",") + end;
  for await (const rows of groups) yield rows.map((row) => row.map(field).join(",") + end).join("");
}

/** A file for someone to save, made as it is read. */
export interface Download {
  name: string;
  type: string;
  body: AsyncIterable<string | Uint8Array>;
}

export function csvDownload(name: string, header: readonly string[], groups: RowGroups, flavour: CsvFlavour): Download {
  if (flavour === "xlsx") return { name: `${name}.xlsx`, type: xlsxType, body: writeXlsx(header, groups) };
  return { name: `${name}.csv`, type: "text/csv; charset=utf-8", body: writeCsv(header, groups, flavour) };
}
