import { parseAmount } from "../money";
import type { Fault } from "../result";
import { isBlank, readCell, textOf, wasNumber, type Row } from "./cells";
import type { Column } from "./columns";
import { namesCurrency } from "./currency-signs";
import { amountFault, FileAmounts } from "./decimal-mark";
import { looksLikeData, repeatsHeader, type TableRules } from "./header";
import { limits } from "./limits";
import { openTable, type Table } from "./open-table";
import { OpenQuestion, unreadable, UnreadableFile, type CellFault } from "./problem";
import type { Question, ReadingChoices } from "./reading";
import type { ByteSource } from "./source";
import { checkClaim, claimOf, withoutFloatNoise, type Claim } from "./totals";

export interface TableRow<Name extends string> {
  /** The number that a spreadsheet shows. */
  row: number;
  /** Tidied. Empty where the column is absent or the cell has a fault. */
  cells: Record<Name, string>;
  /** The amount cell in minor units, or why it is not an amount. The caller says whether that is a fault. */
  amount: bigint | Fault | undefined;
  /** The account cell was held as a number, so any zeros at its start are gone. */
  accountWasNumber: boolean;
  faults: CellFault[];
}

export interface ReadRules<Name extends string> extends TableRules<Name> {
  /** A totals row may add up just these rows, in place of all. */
  subtotalOf?(cells: Record<Name, string>): boolean;
}

interface Field<Name> {
  name: Name;
  column: Column;
  place: number;
}

/** Makes the check for a text file's cells that a stray delimiter or quote has moved. */
function shapeChecker(
  table: Table,
  rules: TableRules,
  amount: Field<string> | undefined,
): (line: Row) => CellFault | undefined {
  const { header, delimiter } = table;
  const width = header.titles.findLastIndex(Boolean) + 1;
  const next = (amount?.place ?? -1) + 1;
  const maySplit = amount && next > 0 && delimiter === ",";
  // Digits there are more likely the rest of an amount than a value of their own.
  const nextIsNotForDigits = !header.titles[next] || header.places.narration === next;
  return ({ cells, multiline }) => {
    if (delimiter === undefined) return undefined;
    if (cells.length > width && !cells.slice(width).every(isBlank)) return { column: null, code: "row_too_wide" };
    if (
      maySplit &&
      /^\d/.test(textOf(cells[next] ?? "")) &&
      (nextIsNotForDigits || cells.length > header.titles.length)
    ) {
      const joined = `${textOf(cells[next - 1] ?? "")},${textOf(cells[next] ?? "")}`;
      if (/^\D*(\d{1,3},\d{3}(\.\d+)?|(\d+|\d{1,3}(\.\d{3})+),\d\d?)$/.test(joined)) {
        return { column: amount.name, code: "amount_split" };
      }
    }
    if (!multiline) return undefined;
    const lines = cells.join(delimiter).split(/[\r\n]+/);
    const rows = lines.filter((text) => looksLikeData(text.split(delimiter), header, rules));
    return rows.length > 1 ? { column: null, code: "quote_holds_rows" } : undefined;
  };
}

function readRow<Name extends string>(
  line: Row,
  fields: Field<Name>[],
  empty: Record<Name, string>,
  currency: string | undefined,
): TableRow<Name> {
  const read: TableRow<Name> = {
    row: line.row,
    cells: { ...empty },
    amount: undefined,
    accountWasNumber: false,
    faults: [],
  };
  for (const { name, column, place } of fields) {
    if (place < 0) continue;
    const cell = line.cells[place] ?? "";
    const text = readCell(cell, column);
    read.cells[name] = typeof text === "string" ? text : "";
    if (typeof text !== "string") read.faults.push({ column: name, ...text });
    else if (column.kind === "account") read.accountWasNumber = wasNumber(cell);
    else if (name === "currency" && text && currency && !namesCurrency(text, currency)) {
      read.faults.push({ column: name, code: "currency_differs", params: { currency, found: text } });
    }
  }
  return read;
}

/**
 * Streams the rows of a CSV, TSV or XLSX file in groups. Throws `UnreadableFile` when the file as a whole will not do,
 * which may be after some groups. A totals row at the foot is yielded only if it is faulty, with its cells empty.
 */
export async function* readTable<Name extends string>(
  source: ByteSource,
  rules: ReadRules<Name>,
  choices: ReadingChoices = {},
): AsyncGenerator<TableRow<Name>[]> {
  const table = await openTable(source, rules, choices);
  const { header } = table;
  const { currency } = rules;
  const fields = (Object.keys(rules.columns) as Name[]).map((name) => ({
    name,
    column: rules.columns[name],
    place: header.places[name] ?? -1,
  }));
  const empty = Object.fromEntries(fields.map(({ name }) => [name, ""])) as Record<Name, string>;
  const [id] = fields;
  if (!id) throw new Error("A table needs a column");
  const money = fields.find(({ column, place }) => column.kind === "amount" && place >= 0);
  const amounts =
    money && currency ? new FileAmounts(table, { ...money, idPlace: id.place, currency }, choices) : undefined;
  const layout = {
    idPlace: id.place,
    amountPlace: money?.place ?? -1,
    places: fields.map(({ place }) => place),
    currency,
  };
  const shapeFault = shapeChecker(table, rules, money);
  const figurePlace = (money ?? fields.find(({ column }) => column.kind === "account") ?? id).place;
  const titledWithDigits = header.titles.some((title) => /\d/.test(title));

  const faultsOnly = ({ row }: TableRow<Name>, faults: CellFault[]): TableRow<Name> => ({
    row,
    cells: empty,
    amount: undefined,
    accountWasNumber: false,
    faults,
  });

  let [count, sum, subtotal] = [0, 0n, 0n];
  /** Rows that are totals if nothing but totals follows them. */
  let foot: { read: TableRow<Name>; claim: Claim }[] = [];

  for await (const lines of table.rows()) {
    const group: TableRow<Name>[] = [];
    const keep = (read: TableRow<Name>): void => {
      if (++count > limits.rows) throw unreadable(0, "file_too_many_rows", { max: limits.rows });
      if (typeof read.amount === "bigint") {
        sum += read.amount;
        if (rules.subtotalOf?.(read.cells)) subtotal += read.amount;
      }
      group.push(read);
    };
    for (const line of lines) {
      if (line.row <= header.row || line.cells.every(isBlank)) continue;
      const figure = line.cells[figurePlace] ?? "";
      const mayBeTitle =
        typeof figure === "string" &&
        (titledWithDigits ? /^\s*\p{L}/u.test(figure) || figure === header.titles[figurePlace] : /^\D+$/.test(figure));
      if (mayBeTitle && repeatsHeader(line, header, rules)) continue;

      const read = readRow(line, fields, empty, currency);
      const claim = claimOf(line, read.cells[id.name], count, layout);
      let misshapen = shapeFault(line);
      // The number after a total is its count, and both are checked.
      if (claim?.counts.includes(count) && misshapen?.code === "amount_split") misshapen = undefined;
      const written = money && !misshapen && claim?.sums !== false ? read.cells[money.name] : "";
      if (written && amounts && currency && typeof figure !== "string") {
        const amount = (claim?.labelled && withoutFloatNoise(written, currency)) || parseAmount(written, currency);
        read.amount = typeof amount === "bigint" ? amount : amountFault(amount, currency);
      } else if (written && amounts) {
        while ((read.amount = amounts.read(written, line.row, read.cells[id.name])) === undefined) {
          await amounts.settle();
        }
      }
      if (misshapen) read.faults.unshift(misshapen);
      // Whoever filtered the sheet may think that the row is gone, or may not.
      if (line.hidden) read.faults.push({ column: null, code: "row_hidden" });

      if (foot.length > 0 && (!claim || foot.length === 3 || !foot[0]?.claim.labelled)) {
        for (const early of foot) {
          if (early.claim.labelled) group.push(faultsOnly(early.read, [{ column: null, code: "total_misplaced" }]));
          else keep(early.read);
        }
        foot = [];
      }
      if (claim) foot.push({ read, claim });
      else keep(read);
    }
    if (group.length > 0) yield group;
  }
  if (count === 0) throw unreadable(0, "file_no_rows");

  const faulty = foot.flatMap(({ read, claim }) => {
    const { amount } = read;
    const faults = read.faults.filter(
      ({ column, code }) =>
        code !== "value_missing" && (column === null || column === money?.name || code === "currency_differs"),
    );
    if (typeof amount === "object") faults.push({ column: money?.name ?? null, ...amount });
    const differs = checkClaim(
      claim,
      typeof amount === "bigint" ? amount : undefined,
      count,
      [sum, subtotal],
      currency,
    );
    if (differs) faults.push(differs);
    return faults.length > 0 ? [faultsOnly(read, faults)] : [];
  });
  if (faulty.length > 0) yield faulty;
}

/** Reads until the file raises a question. Undefined if it raises none, even if it is unreadable for another reason. */
export async function questionOf(groups: AsyncIterator<unknown>): Promise<Question | undefined> {
  try {
    while (!(await groups.next()).done);
  } catch (error) {
    if (error instanceof OpenQuestion) return error.question();
    if (!(error instanceof UnreadableFile)) throw error;
  }
  return undefined;
}
