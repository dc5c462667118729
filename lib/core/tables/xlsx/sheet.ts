import { limits } from "../limits";
import { asPercent, plainDecimal } from "./numbers";
import { damaged, refusal } from "./refusal";
import { isStringText, joinText, unescapeText, type SharedStrings } from "./strings";
import type { NumberStyle } from "./styles";
import { scanXml, type Attributes, type XmlHandler } from "./xml";

export type SheetCell =
  /** Text. A truth value is `TRUE` or `FALSE`, and a percentage is as shown, `15%`, so that neither passes as an amount. */
  | string
  /** A plain decimal of at most 15 significant digits. `padded` has the zeros that a format such as 00000 adds. */
  | { number: string; padded?: string }
  | { date: true }
  /** Such as `#REF!`. A formula that was never calculated is `#N/A`. */
  | { error: string };

export interface SheetRow {
  hidden?: true;
  /** The number that a spreadsheet shows. */
  row: number;
  /** Up to the last cell that holds something. Gaps are empty strings. */
  cells: SheetCell[];
}

/** What all of a workbook's sheets refer to. */
export interface Lookups {
  strings: SharedStrings;
  styles: NumberStyle[];
}

function numberCell(stored: string, style: NumberStyle = "plain"): SheetCell {
  const number = plainDecimal(stored);
  if (number === undefined) return { error: "#NUM!" };
  if (style === "plain") return { number };
  if (style === "date") return { date: true };
  if (style === "percent") return asPercent(number);
  return number.length < style && /^\d+$/.test(number) ? { number, padded: number.padStart(style, "0") } : { number };
}

/** From 0, for a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; at < reference.length; at++) {
    const letter = (reference.charCodeAt(at) | 32) - 96;
    if (letter < 1 || letter > 26) break;
    column = column * 26 + letter;
  }
  return column - 1;
}

class RowGatherer implements XmlHandler {
  readonly rows: SheetRow[] = [];
  private row: number = 0;
  private hidden = false;
  private column: number = -1;
  private cells: SheetCell[] | undefined;
  private cell: Attributes | undefined;
  private value: string | undefined;
  private hasFormula: boolean = false;

  constructor(private readonly lookups: Lookups) {}

  open(name: string, attributes: Attributes, parent: string): void {
    if (this.cell) {
      if (name === "v" || name === "is") this.value = "";
      else if (name === "f") this.hasFormula = true;
      else if (name === "c" || name === "row") throw damaged();
    } else if (this.cells) {
      if (name === "c") this.openCell(attributes);
      else if (name === "row") throw damaged();
    } else if (name === "row" && parent === "sheetData") this.openRow(attributes);
  }

  text(text: string, element: string, parent: string): void {
    if (this.value === undefined) return;
    if (element === "v" || isStringText(element, parent)) this.value = joinText(this.value, text);
  }

  close(name: string): void {
    if (!this.cells) return;
    if (name === "c" && this.cell) {
      this.place(this.cells, this.content(this.cell));
      this.cell = this.value = undefined;
    } else if (name === "row") {
      if (this.cells.length > 0) {
        this.rows.push({ row: this.row, cells: this.cells, ...(this.hidden && { hidden: true }) });
      }
      this.cells = undefined;
    }
  }

  private openRow({ r, hidden }: Attributes): void {
    const row = r === undefined ? this.row + 1 : Number(r);
    // A spreadsheet would show only one of two rows with the same number, and both would be paid.
    if (!Number.isInteger(row) || row <= this.row || row >= 2 ** 31) throw damaged();
    this.row = row;
    this.hidden = hidden === "1" || hidden === "true";
    this.column = -1;
    this.cells = [];
  }

  private openCell(attributes: Attributes): void {
    const column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
    if (column <= this.column) throw damaged();
    this.column = column;
    this.cell = attributes;
    this.hasFormula = false;
  }

  private content({ t: type = "n", s: style }: Attributes): SheetCell {
    if (this.value !== undefined && (type === "str" || type === "inlineStr")) return unescapeText(this.value);
    const value = this.value?.trim();
    if (!value) return this.hasFormula ? { error: "#N/A" } : "";
    switch (type) {
      case "n":
        return numberCell(value, this.lookups.styles[Number(style ?? 0)]);
      case "s": {
        const text = this.lookups.strings.get(Number(value));
        if (text === undefined) throw damaged();
        return text;
      }
      case "b":
        return value === "1" || value === "true" ? "TRUE" : "FALSE";
      case "d":
        return { date: true };
      case "e":
        return { error: value.slice(0, 40) };
      default:
        throw damaged();
    }
  }

  private place(cells: SheetCell[], cell: SheetCell): void {
    if (cell === "") return;
    if (this.column >= limits.columns) throw refusal("columns_over_limit", { max: limits.columns }, this.row);
    if (typeof cell === "string" && cell.length > limits.cellLength) {
      throw refusal("cell_over_limit", { max: limits.cellLength }, this.row);
    }
    while (cells.length < this.column) cells.push("");
    cells.push(cell);
  }
}

/** Streams the rows that hold something, in groups. */
export function readSheet(part: AsyncIterable<Buffer>, lookups: Lookups): AsyncGenerator<SheetRow[]> {
  const gatherer = new RowGatherer(lookups);
  return scanXml(part, gatherer, gatherer.rows);
}
