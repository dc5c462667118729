import { once } from "node:events";
import { PassThrough } from "node:stream";
import { ZipFile } from "yazl";
import type { CsvCell, RowGroups } from "../write-csv";
import { significantDigits } from "./numbers";
import { declaration, figureFormats, namespace, sheetPath, styleIds, typePrefix, workbookParts } from "./write-parts";

export const xlsxType = `${typePrefix}.sheet`;

const excelRows = 1_048_576;
const pieceLength = 64 * 1024;
const sheetEnd = "</sheetData></worksheet>";
/** Columns where a spreadsheet would drop the zeros and last digits of what someone types. */
const identifier = /(?:^|_)(?:id|account|reference|phone)$/;

const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\n": "\n", "\t": "\t" };

function escapeText(text: string): string {
  return text.replace(
    /[&<>\p{Cc}\uFFFE\uFFFF]|_(?=x[\da-fA-F]{4})/gu,
    (sign) => entities[sign] ?? `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
}

function columnName(column: number): string {
  return (column < 26 ? "" : columnName(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

function textOf(cell: CsvCell | undefined): string {
  return typeof cell === "string" ? cell : String(cell?.figure ?? "");
}

function cellXml(cell: CsvCell, reference: string, textStyle: number): string {
  const text = textOf(cell);
  if (text === "") return "";
  const [, whole, fraction = ""] = (typeof cell !== "string" && /^-?(\d+)(?:\.(\d+))?$/.exec(text)) || [];
  if (whole && whole.length + fraction.length <= significantDigits) {
    const style = fraction.length < figureFormats.length ? styleIds.figure + fraction.length : styleIds.general;
    return `<c r="${reference}" s="${style}"><v>${text}</v></c>`;
  }
  const space = /^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : "";
  return `<c r="${reference}" s="${textStyle}" t="inlineStr"><is><t${space}>${escapeText(text)}</t></is></c>`;
}

function rowXml(cells: readonly CsvCell[], row: number, textStyle: number = styleIds.text): string {
  return `<row r="${row}">${cells.map((cell, at) => cellXml(cell, columnName(at) + row, textStyle)).join("")}</row>`;
}

/** Widths come before rows in the file, so they are fitted to a sample. */
function sheetStart(header: readonly string[], sample: CsvCell[][]): string {
  const columns = header.map((title, at) => {
    const isIdentifier = identifier.test(title);
    const least = Math.max(title.length, isIdentifier ? 20 : 14);
    const longest = sample.reduce((most, cells) => Math.max(most, textOf(cells[at]).length), least);
    const style = isIdentifier ? styleIds.text : styleIds.general;
    return `<col min="${at + 1}" max="${at + 1}" width="${Math.min(longest, 80) + 3}" style="${style}" customWidth="1"/>`;
  });
  return [
    `${declaration}<worksheet ${namespace}><sheetViews><sheetView workbookViewId="0">`,
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>',
    '<selection pane="bottomLeft" activeCell="A2" sqref="A2"/>',
    `</sheetView></sheetViews><cols>${columns.join("")}</cols><sheetData>`,
    rowXml(header, 1, styleIds.header),
  ].join("");
}

async function fill(
  zip: ZipFile,
  header: readonly string[],
  groups: RowGroups,
  sheetRows: number,
  signal: AbortSignal,
): Promise<void> {
  let sheet: PassThrough | undefined;
  let sheetCount = 0;
  let row = 0;
  let waiting = "";

  function nextSheet(sample: CsvCell[][]): PassThrough {
    sheet?.end(waiting + sheetEnd);
    const next = new PassThrough();
    zip.addReadStream(next, `xl/${sheetPath(++sheetCount)}`, { compressionLevel: 3 });
    [waiting, row] = [sheetStart(header, sample), 1];
    return next;
  }

  for await (const rows of groups) {
    signal.throwIfAborted();
    for (const cells of rows) {
      if (!sheet || row === sheetRows) sheet = nextSheet(rows);
      waiting += rowXml(cells, ++row);
      if (waiting.length < pieceLength) continue;
      if (!sheet.write(waiting)) await once(sheet, "drain", { signal });
      waiting = "";
    }
  }
  sheet ??= nextSheet([]);
  sheet.end(waiting + sheetEnd);
  for (const [path, xml] of Object.entries(workbookParts(sheetCount))) {
    zip.addBuffer(Buffer.from(declaration + xml), path);
  }
  zip.end();
}

/** Streams a workbook at the reader's pace. Rows that one sheet cannot hold go on to another, under the same header. */
export async function* writeXlsx(
  header: readonly string[],
  groups: RowGroups,
  sheetRows: number = excelRows,
): AsyncGenerator<Buffer> {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const stop = new AbortController();
  const fail = (error: Error): void => void output.destroy(error);
  zip.on("error", fail);
  const filling = fill(zip, header, groups, sheetRows, stop.signal).catch(fail);
  try {
    yield* output;
  } finally {
    // A download that is given up must let go of its query.
    stop.abort();
    await filling;
  }
}
