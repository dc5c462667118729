import { decimalsOf, parseAmount } from "@/lib/core/money";
import type { CellFault } from "@/lib/core/tables/problem";
import { readTable, type TableRow } from "@/lib/core/tables/read-table";
import type { Question, ReadingChoices } from "@/lib/core/tables/reading";
import type { ByteSource } from "@/lib/core/tables/source";

export const batchColumns = {
  payee_id: { required: true, filled: true, maxLength: 100 },
  amount: { required: true, filled: true, maxLength: 64 },
  instruction_id: { maxLength: 100 },
  currency: { maxLength: 20 },
  narration: { maxLength: 140 },
};

export interface PaymentRow {
  row: number;
  payeeId: string;
  /** Null when the cell has a fault. */
  amountMinor: bigint | null;
  instructionId: string;
  narration: string;
  faults: CellFault[];
}

/** Streams a batch file in groups, with what can be checked from the file alone. */
export async function* readBatch(
  source: ByteSource,
  { currency }: { currency: string },
  _choices?: ReadingChoices,
): AsyncGenerator<PaymentRow[]> {
  const params = { currency, decimals: decimalsOf(currency) };

  function check({ row, cells, faults }: TableRow<keyof typeof batchColumns>): PaymentRow {
    const amount = cells.amount ? parseAmount(cells.amount, currency) : null;
    if (typeof amount === "string") faults.push({ column: "amount", code: amount, params });
    if (cells.currency && cells.currency.toUpperCase() !== currency) {
      faults.push({ column: "currency", code: "currency_differs", params: { currency, found: cells.currency } });
    }
    const amountMinor = typeof amount === "string" ? null : amount;
    return {
      row,
      payeeId: cells.payee_id,
      amountMinor,
      instructionId: cells.instruction_id,
      narration: cells.narration,
      faults,
    };
  }

  for await (const rows of readTable(source, batchColumns)) yield rows.map(check);
}

export async function batchQuestion(
  _source: ByteSource,
  _rules: { currency: string },
  _choices?: ReadingChoices,
): Promise<Question | undefined> {
  return undefined;
}
