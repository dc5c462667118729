import { Readable } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { limits } from "./limits";
import { UnreadableFile, type CellFault, type Problem } from "./problem";
import type { ByteSource } from "./source";

export interface Column {
  /** The header must be there. */
  required?: boolean;
  /** The cell must not be empty. */
  filled?: boolean;
  maxLength: number;
}

export interface TableRow<Name extends string> {
  /** The number that a spreadsheet shows. */
  row: number;
  /** Trimmed. Empty where the column is absent or the cell has a fault. */
  cells: Record<Name, string>;
  faults: CellFault[];
}

const rowsPerGroup = 2000;

function locate<Name extends string>(header: string[], row: number, columns: Record<Name, Column>): [Name, number][] {
  const titles = header.map((title) => title.toLowerCase().replace(/[\s-]+/g, "_"));
  const names = Object.keys(columns) as Name[];
  const problems = names.flatMap((column): Problem[] => {
    if (titles.indexOf(column) !== titles.lastIndexOf(column)) {
      return [{ row, column, code: "column_repeated", params: { column } }];
    }
    return columns[column].required && !titles.includes(column)
      ? [{ row, column, code: "column_missing", params: { column } }]
      : [];
  });
  if (problems.length > 0) throw new UnreadableFile(problems);
  return names.map((name) => [name, titles.indexOf(name)]);
}

function cellFault(text: string, name: string, column: Column): CellFault | undefined {
  if (text === "") return column.filled ? { column: name, code: "value_missing" } : undefined;
  if (text.length > column.maxLength) return { column: name, code: "too_long", params: { max: column.maxLength } };
  return /[\p{Cc}\uFFFD]/u.test(text) ? { column: name, code: "control_characters" } : undefined;
}

/** Streams a UTF-8 CSV file's rows in groups. Throws `UnreadableFile` when the file as a whole will not do. */
export async function* readTable<Name extends string>(
  source: ByteSource,
  columns: Record<Name, Column>,
): AsyncGenerator<TableRow<Name>[]> {
  const records: AsyncIterable<string[]> = Readable.from(source.read()).compose(
    parse({ bom: true, relax_column_count: true, max_record_size: 64 * 1024 }),
  );
  let header: { width: number; places: [Name, number][] } | undefined;
  let group: TableRow<Name>[] = [];
  let row = 0;
  let count = 0;
  try {
    for await (const record of records) {
      row++;
      const texts = record.map((text) => text.trim());
      const width = texts.findLastIndex(Boolean) + 1;
      if (width === 0) continue;
      if (!header) {
        header = { width, places: locate(texts, row, columns) };
        continue;
      }
      if (++count > limits.rows) {
        throw new UnreadableFile([{ row: 0, column: null, code: "file_too_many_rows", params: { max: limits.rows } }]);
      }
      const read = { row, cells: {}, faults: [] } as unknown as TableRow<Name>;
      if (width > header.width) read.faults.push({ column: null, code: "row_too_wide" });
      for (const [name, place] of header.places) {
        const fault = cellFault(texts[place] ?? "", name, columns[name]);
        if (fault) read.faults.push(fault);
        read.cells[name] = fault ? "" : (texts[place] ?? "");
      }
      if (group.push(read) === rowsPerGroup) {
        yield group;
        group = [];
      }
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const params = { reason: "it is not CSV text, or a quote is out of place" };
    throw new UnreadableFile([
      { row: Number(error.records ?? row) + 1, column: null, code: "file_unreadable", params },
    ]);
  }
  if (count === 0) throw new UnreadableFile([{ row: 0, column: null, code: "file_no_rows" }]);
  yield group;
}
