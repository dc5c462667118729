import { decimalsOf, toDecimal } from "../money";
import type { Fault } from "../result";
import { isAmbiguous, markShownBy, readAmount, type Amount, type DecimalMark, type Readings } from "./amounts";
import { readCell, textOf } from "./cells";
import type { Column } from "./columns";
import type { Table } from "./open-table";
import { OpenQuestion } from "./problem";
import type { ReadingChoices } from "./reading";

const marks = ["point", "comma"] as const;

interface Doubt {
  row: number;
  id: string;
  value: string;
}

export interface AmountColumn {
  name: string;
  column: Column;
  place: number;
  idPlace: number;
  currency: string;
}

export function amountFault(code: Exclude<Amount, bigint>, currency: string): Fault {
  return { code, params: { currency, decimals: decimalsOf(currency) } };
}

/**
 * Holds a file to one decimal mark: the one given, or else that of its first amount that can be read only one way.
 * The file is scanned ahead only when an ambiguous amount comes before any such amount.
 */
export class FileAmounts {
  private mark: DecimalMark | undefined;
  private contradicted = false;
  private firstDoubt: Doubt | undefined;

  constructor(
    private readonly table: Table,
    private readonly amounts: AmountColumn,
    private readonly choices: ReadingChoices,
  ) {
    this.mark = choices.given?.decimal;
  }

  /** Undefined when `settle` must come first. */
  read(value: string, row: number, id: string): bigint | Fault | undefined {
    const readings = readAmount(value, this.amounts.currency);
    const shown = markShownBy(readings);
    this.mark ??= shown;
    if (shown && shown !== this.mark) this.contradicted = true;
    if (isAmbiguous(readings)) {
      this.firstDoubt ??= { row, id, value };
      if (!this.mark) return undefined;
    }
    // A file with both marks proves neither, and its faulty rows could be left out while the doubtful ones are paid.
    if (this.contradicted && this.firstDoubt && !this.choices.given?.decimal) throw this.question([this.firstDoubt]);

    const amount = this.mark ? readings[this.mark] : (readings.point ?? readings.comma);
    if (amount === undefined) return { code: "amount_other_decimal", params: { decimal: this.mark ?? "point", value } };
    return typeof amount === "bigint" ? amount : amountFault(amount, this.amounts.currency);
  }

  async settle(): Promise<void> {
    const { column, place, idPlace, currency } = this.amounts;
    const doubts: Doubt[] = [];
    for await (const group of this.table.rows()) {
      for (const { row, cells } of group) {
        const cell = cells[place];
        const value = row > this.table.header.row && typeof cell === "string" && readCell(cell, column);
        if (typeof value !== "string") continue;
        const readings = readAmount(value, currency);
        this.mark = markShownBy(readings);
        if (this.mark) return;
        if (doubts.length < 5 && isAmbiguous(readings)) doubts.push({ row, id: textOf(cells[idPlace] ?? ""), value });
      }
    }
    this.mark = this.choices.remembered?.decimal;
    if (!this.mark) throw this.question(doubts);
  }

  private question(doubts: Doubt[]): OpenQuestion {
    const { name, place, idPlace, currency } = this.amounts;
    const { titles } = this.table.header;
    const shown = (readings: Readings, mark: DecimalMark): string => {
      const amount = readings[mark];
      if (typeof amount === "bigint") return toDecimal(amount, currency);
      return amount === "amount_too_precise" ? `too many decimals for ${currency}` : "not a valid amount";
    };
    const { row = 0, value = "" } = doubts[0] ?? {};
    const first = readAmount(value, currency);
    const params = { value, point: shown(first, "point"), comma: shown(first, "comma") };
    return new OpenQuestion([{ row, column: name, code: "ambiguous_decimal", params }], () => ({
      kind: "decimal",
      options: marks.map((mark) => ({
        value: mark,
        preview: [
          [titles[idPlace] ?? "", titles[place] ?? "", `→ ${currency}`],
          ...doubts.map((doubt) => [doubt.id, doubt.value, shown(readAmount(doubt.value, currency), mark)]),
        ],
      })),
    }));
  }
}
