import { limits } from "./limits";
import { unreadable } from "./problem";

export interface CsvRow {
  /** The number that a spreadsheet shows: a quoted line break starts no new row, and a blank line does. */
  row: number;
  cells: string[];
  /** A cell holds a line break. */
  multiline?: boolean;
}

export const delimiters = [",", ";", "\t", "|"];

/** Excel's own first line, which names the delimiter and is not shown as a row. */
export const sepLine = /^"?sep=([^\r\n"])"?[,;\t ]*(?:\r\n|\r|\n)/i;

const lineBreak = /[\r\n]/;

function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at !== -1 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/** Splits a row that has quotes. Gives undefined when the text ends before the row does. */
function quotedRow(
  text: string,
  start: number,
  delimiter: string,
  row: number,
): (CsvRow & { end: number }) | undefined {
  const cells: string[] = [];
  let multiline = false;
  for (let at = start; ;) {
    let open = at;
    while (text[open] !== delimiter && (text[open] === " " || text[open] === "\u00A0" || text[open] === "\uFEFF")) {
      open++;
    }
    const close = text[open] === '"' ? closingQuote(text, open + 1) : undefined;
    if (close === -1) {
      if (text.length - open <= 2 * limits.cellLength + 2) return undefined;
      if (lineBreak.test(text.slice(open, open + limits.cellLength))) throw unreadable(row, "quote_unclosed");
      throw unreadable(row, "cell_over_limit", { max: limits.cellLength });
    }
    let end = close ?? at;
    while (end < text.length && text[end] !== delimiter && text[end] !== "\n" && text[end] !== "\r") end++;
    if (end === text.length) return undefined;

    const inside = close === undefined ? "" : text.slice(open + 1, close);
    const wellQuoted = close !== undefined && text.slice(close + 1, end).trim() === "";
    if (lineBreak.test(inside)) {
      // What closed it was the opening quote of a later row.
      if (!wellQuoted) throw unreadable(row, "quote_unclosed");
      multiline = true;
    }
    cells.push(wellQuoted ? inside.replaceAll('""', '"') : text.slice(at, end));
    if (text[end] !== delimiter) return { row, cells, multiline, end };
    at = end + 1;
  }
}

function checkSize(cells: string[], length: number, row: number): void {
  if (cells.length > limits.columns && cells.findLastIndex(Boolean) >= limits.columns) {
    throw unreadable(row, "columns_over_limit", { max: limits.columns });
  }
  if (length > limits.cellLength && cells.some((cell) => cell.length > limits.cellLength)) {
    throw unreadable(row, "cell_over_limit", { max: limits.cellLength });
  }
  if (length > limits.rowLength) throw unreadable(row, "row_over_limit", { max: limits.rowLength });
}

async function* withLastLineEnd(pieces: AsyncIterable<string>): AsyncGenerator<[string, boolean]> {
  for await (const piece of pieces) yield [piece, false];
  yield ["\n", true];
}

/**
 * Splits text into rows as a spreadsheet does: any line end, and a quote is special only at the start of a cell.
 * Lines without quotes, which is nearly all of them, take one `split`.
 */
export async function* csvRows(pieces: AsyncIterable<string>, delimiter: string): AsyncGenerator<CsvRow[]> {
  const special = /["\r\n]/g;
  let text = "";
  let row = 0;
  for await (const [piece, last] of withLastLineEnd(pieces)) {
    // DOS programs end a file with Ctrl-Z.
    text = (last && text.endsWith("\x1A") ? text.slice(0, -1) : text) + piece;
    const rows: CsvRow[] = [];
    let at = 0;
    try {
      while (at < text.length) {
        special.lastIndex = at;
        if (!special.test(text)) break;
        let end = special.lastIndex - 1;
        let read: CsvRow | undefined;
        if (text[end] === '"') {
          const quoted = quotedRow(text, at, delimiter, row + 1);
          if (!quoted) break;
          [read, end] = [quoted, quoted.end];
        } else if (end > at) read = { row: row + 1, cells: text.slice(at, end).split(delimiter) };
        // The other half of a CRLF may be in the next piece.
        if (text[end] === "\r" && end + 1 === text.length) break;
        // Blank lines may double a file's rows, but must not keep the reader busy for ever.
        if (++row > 2 * limits.rows + 1000) throw unreadable(0, "file_too_many_rows", { max: limits.rows });
        if (read) {
          checkSize(read.cells, end - at, row);
          rows.push(read);
        }
        at = end + (text[end] === "\r" && text[end + 1] === "\n" ? 2 : 1);
      }
      text = text.slice(at);
      if (last && text) throw unreadable(row + 1, "quote_unclosed");
      if (text.length > limits.rowLength) checkSize(text.split(delimiter), text.length, row + 1);
    } finally {
      // The rows before a fault come first, so that the header is found and their own faults are seen.
      if (rows.length > 0) yield rows;
    }
  }
}
