import { isBlank, textOf, type Row } from "./cells";
import { dependsOnPage, pageOptions, western } from "./code-pages";
import { csvRows, delimiters, sepLine } from "./csv";
import { decode, decoded, firstBytes, isEncoding, isUtf8File, markedEncoding, refuseOtherKinds } from "./encoding";
import { findHeader, likeliestHeader, type Header, type TableRules } from "./header";
import { limits } from "./limits";
import { OpenQuestion, unreadable, UnreadableFile } from "./problem";
import type { ReadingChoices } from "./reading";
import type { ByteSource } from "./source";
import { quotable } from "./text";
import { isZip, openWorkbook } from "./xlsx";

/** A file whose format and header are settled. */
export interface Table {
  header: Header;
  /** Undefined for a workbook. */
  delimiter?: string;
  /** Every row from the top, afresh at each call. */
  rows(): AsyncIterable<Row[]>;
}

/** How far down a header is looked for. */
const sampleRows = 100;

interface Sample {
  rows: Row[];
  /** Why there are no more. */
  stopped?: UnreadableFile;
}

async function sampleOf(groups: AsyncIterable<Row[]>, count = sampleRows): Promise<Sample> {
  const rows: Row[] = [];
  try {
    for await (const group of groups) {
      for (const row of group) if (!row.cells.every(isBlank) && rows.push(row) === count) return { rows };
    }
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    return { rows, stopped: error };
  }
  return { rows };
}

function headerIn({ rows, stopped }: Sample, rules: TableRules, choices: ReadingChoices): Header {
  if (stopped) throw stopped;
  return findHeader(rows, rules, choices);
}

async function openSheet(source: ByteSource, rules: TableRules, choices: ReadingChoices): Promise<Table> {
  const workbook = await openWorkbook(source);
  const { sheets } = workbook;
  if (sheets.length === 0) throw unreadable(0, "file_no_rows");
  const named = (answer: string | undefined): string | undefined =>
    sheets.find((name) => name === answer) ??
    sheets.find((name) => name.trim().toLowerCase() === answer?.trim().toLowerCase());
  const options = sheets
    .slice(0, 20)
    .map((name) => `“${quotable(name, 100)}”`)
    .join(", ");
  const given = choices.given?.sheet;
  if (given !== undefined && !named(given)) throw unreadable(0, "sheet_unknown", { sheet: given, options });
  // Last month's answer must not choose March from a workbook that now has April too.
  async function rememberedSheet(): Promise<string | undefined> {
    const name = named(choices.remembered?.sheet);
    for (const other of name ? sheets.filter((each) => each !== name) : []) {
      const { rows } = await sampleOf(workbook.rows(other));
      if (likeliestHeader(rows, rules, choices).score === Infinity) return undefined;
    }
    return name;
  }
  const sheet = sheets.length === 1 ? sheets[0] : (named(given) ?? (await rememberedSheet()));
  if (sheet === undefined) {
    throw new OpenQuestion([{ row: 0, column: null, code: "ambiguous_sheet", params: { options } }], async () => {
      const previews = [];
      for (const value of sheets) {
        const { rows } = await sampleOf(workbook.rows(value), 5);
        previews.push({ value, preview: rows.map(({ cells }) => cells.slice(0, 12).map(textOf)) });
      }
      return { kind: "sheet", options: previews };
    });
  }
  const rows = (): AsyncIterable<Row[]> => workbook.rows(sheet);
  return { header: headerIn(await sampleOf(rows()), rules, choices), rows };
}

interface TextFile {
  source: ByteSource;
  head: Buffer;
  rules: TableRules;
  choices: ReadingChoices;
}

function rowsOf({ source, head }: TextFile, encoding: string, delimiter: string): AsyncIterable<Row[]> {
  return csvRows(decoded(source, encoding, sepLine.exec(decode(head, encoding))?.[0].length), delimiter);
}

/** The delimiter under which the first rows have the best header. */
async function findDelimiter(
  file: TextFile,
  encoding: string,
): Promise<{ delimiter: string; sample: Sample; at: number }> {
  const declared = sepLine.exec(decode(file.head, encoding))?.[1];
  async function attempt(delimiter: string): Promise<{ delimiter: string; sample: Sample; at: number; score: number }> {
    const sample = await sampleOf(rowsOf(file, encoding, delimiter));
    return { delimiter, sample, ...likeliestHeader(sample.rows, file.rules, file.choices) };
  }
  let best = await attempt(declared ?? ",");
  for (const delimiter of declared ? [] : delimiters.slice(1)) {
    if (best.score === Infinity || best.sample.stopped?.problems[0]?.code === "file_too_many_rows") break;
    const next = await attempt(delimiter);
    if (next.score > best.score) best = next;
  }
  return best;
}

async function openText(file: TextFile, encoding: string): Promise<Table> {
  const { delimiter, sample } = await findDelimiter(file, encoding);
  return {
    header: headerIn(sample, file.rules, file.choices),
    delimiter,
    rows: () => rowsOf(file, encoding, delimiter),
  };
}

interface Doubt {
  row: number;
  column: string | null;
  cells: string[];
}

/** The first rows in which a cell that matters depends on the code page, one character for each byte. */
async function rowsInDoubt(file: TextFile): Promise<{ titles: string[]; found: Doubt[] }> {
  const { delimiter, sample, at } = await findDelimiter(file, western);
  let header: Header | undefined;
  try {
    header = headerIn(sample, file.rules, file.choices);
  } catch (error) {
    // Unknown headers can be asked about only once they are legible.
    if (!(error instanceof OpenQuestion)) throw error;
  }
  const used = Object.entries(header?.places ?? {}).filter(([, place]) => place >= 0);
  const first = header ? header.row + 1 : (sample.rows[at]?.row ?? 0);
  const titles = used.map(([, place]) => header?.titles[place] ?? "");
  const found: Doubt[] = [];
  for await (const group of rowsOf(file, "latin1", delimiter)) {
    for (const { row, cells: all } of group) {
      if (row < first) continue;
      const cells = (header ? used.map(([, place]) => all[place] ?? "") : all).map(textOf);
      const doubtful = cells.findIndex(dependsOnPage);
      if (doubtful >= 0) found.push({ row, column: used[doubtful]?.[0] ?? null, cells });
      if (found.length === 200 || (!header && found.length === 0)) return { titles, found };
    }
    if (found.length > 0) break;
  }
  return { titles, found };
}

async function findEncoding(file: TextFile): Promise<string> {
  const given = file.choices.given?.encoding;
  if (given !== undefined && !isEncoding(given)) throw unreadable(0, "encoding_unknown", { encoding: given });
  const marked = markedEncoding(file.head);
  refuseOtherKinds(file.head, marked);
  const known = marked ?? given;
  if (known) return known;
  if (await isUtf8File(file.source)) return "utf-8";

  const { titles, found: doubts } = await rowsInDoubt(file);
  if (!doubts[0]) return western;
  const remembered = file.choices.remembered?.encoding;
  if (remembered && isEncoding(remembered) && !/^(utf|ucs)/i.test(remembered)) return remembered;
  const { row, column } = doubts[0];
  const options = pageOptions(
    titles,
    doubts.map(({ cells }) => cells),
  );
  const params = { options: options.map(({ value }) => value).join(", ") };
  throw new OpenQuestion([{ row, column, code: "ambiguous_encoding", params }], () => ({ kind: "encoding", options }));
}

/** Settles a file's format, sheet, encoding, delimiter and header from its content, or says what stops that. */
export async function openTable(source: ByteSource, rules: TableRules, choices: ReadingChoices): Promise<Table> {
  if (source.size > limits.fileBytes) throw unreadable(0, "file_over_limit", { max: limits.fileBytes / 2 ** 20 });
  const head = await firstBytes(source);
  if (isZip(head)) return openSheet(source, rules, choices);
  const file = { source, head, rules, choices };
  return openText(file, await findEncoding(file));
}
