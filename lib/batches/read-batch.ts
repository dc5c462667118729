import { amountColumn, currencyColumn, payeeIdColumn, type Columns } from "@/lib/core/tables/columns";
import type { CellFault } from "@/lib/core/tables/problem";
import { questionOf, readTable, type TableRow } from "@/lib/core/tables/read-table";
import type { Question, ReadingChoices } from "@/lib/core/tables/reading";
import type { ByteSource } from "@/lib/core/tables/source";

export const batchColumns = {
  payee_id: payeeIdColumn,
  amount: { ...amountColumn, required: true, filled: true },
  instruction_id: {
    maxLength: 100,
    kind: "id",
    synonyms: "instruction, instruction number, payment id, id instruction, id paiement, id instrucción, id pago",
  },
  currency: currencyColumn,
  narration: {
    maxLength: 140,
    synonyms: `narrative, description, purpose, memo, details, remarks, note, notes, comment, comments, libellé, motif,
      objet, commentaire, concepto, descripción, motivo, detalle, glosa, observaciones`,
  },
} satisfies Columns;

export interface PaymentRow {
  row: number;
  payeeId: string;
  /** Null when the cell has a fault. */
  amountMinor: bigint | null;
  instructionId: string;
  narration: string;
  faults: CellFault[];
}

function paymentOf({ row, cells, amount, faults }: TableRow<keyof typeof batchColumns>): PaymentRow {
  if (typeof amount === "object") faults.push({ column: "amount", ...amount });
  return {
    row,
    payeeId: cells.payee_id,
    amountMinor: typeof amount === "bigint" ? amount : null,
    instructionId: cells.instruction_id,
    narration: cells.narration,
    faults,
  };
}

/** Streams a batch file in groups, with what can be checked from the file alone. */
export async function* readBatch(
  source: ByteSource,
  { currency }: { currency: string },
  choices?: ReadingChoices,
): AsyncGenerator<PaymentRow[]> {
  for await (const rows of readTable(source, { columns: batchColumns, currency }, choices)) yield rows.map(paymentOf);
}

export function batchQuestion(...file: Parameters<typeof readBatch>): Promise<Question | undefined> {
  return questionOf(readBatch(...file));
}
