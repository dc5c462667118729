import { toDecimal } from "@/lib/core/money";
import { amountColumn, currencyColumn, type Columns } from "@/lib/core/tables/columns";
import type { CellFault } from "@/lib/core/tables/problem";
import { questionOf, readTable, type TableRow } from "@/lib/core/tables/read-table";
import type { Question, ReadingChoices } from "@/lib/core/tables/reading";
import type { ByteSource } from "@/lib/core/tables/source";
import { keyOf } from "@/lib/core/tables/text";
import { csvDownload, type CsvFlavour, type Download } from "@/lib/core/tables/write-csv";
import type { RailPayout } from "../rail";

export type DeskPayout = RailPayout & { payeeId: string; payeeName: string | null };

const header = [
  "reference",
  "payee_id",
  "name",
  "account",
  "amount",
  "currency",
  "narration",
  "status",
  "provider_reference",
  "reason",
];

/** The list that a clerk pays from. Its last three columns are empty, so that it can come back as the result file. */
export function payoutList(name: string, currency: string, payouts: DeskPayout[], flavour: CsvFlavour): Download {
  const rows = payouts.map(({ reference, payeeId, payeeName, account, amountMinor, narration }) => {
    const amount = { figure: toDecimal(amountMinor, currency) };
    return [reference, payeeId, payeeName, account, amount, currency, narration, null, null, null];
  });
  return csvDownload(name, header, [rows], flavour);
}

export const resultColumns = {
  reference: {
    required: true,
    filled: true,
    maxLength: 100,
    kind: "id",
    synonyms:
      "ref, payment reference, payout reference, end to end id, référence du paiement, referencia, referencia de pago",
  },
  status: {
    required: true,
    maxLength: 40,
    synonyms: "result, outcome, payment status, statut, état, résultat, estado, resultado",
  },
  amount: amountColumn,
  currency: currencyColumn,
  provider_reference: {
    maxLength: 100,
    kind: "id",
    synonyms: `provider ref, bank reference, transaction id, transaction reference, receipt, receipt number,
      référence du prestataire, référence bancaire, id transaction, reçu, referencia del proveedor, referencia bancaria,
      id transacción, recibo`,
  },
  reason: { maxLength: 256, synonyms: "failure reason, error, motif, motif du rejet, raison, motivo, razón, causa" },
} satisfies Columns;

/** One line of a clerk's report, from a file or from the screen. */
export interface ResultRow {
  row: number;
  reference: string;
  /** Undefined when the clerk does not know yet. */
  status: "paid" | "failed" | undefined;
  amountMinor: bigint | undefined;
  providerReference: string;
  reason: string;
  faults: CellFault[];
}

const statusWords = new Map<string, ResultRow["status"]>([
  ...["paid", "success", "successful", "completed", "acsc", "paye", "reussi", "pagado", "exitoso"].map(
    (word) => [word, "paid"] as const,
  ),
  ...["failed", "rejected", "rjct", "echec", "echoue", "rejete", "fallido", "rechazado"].map(
    (word) => [word, "failed"] as const,
  ),
  ...["", "pending", "pdng", "enattente", "pendiente"].map((word) => [word, undefined] as const),
]);

/** Only plain words are folded, so that "paid?" or a tick is not taken for a known one. */
const statusWord = (text: string): string => (/^[\p{L} ]+$/u.test(text) ? keyOf(text) : text);

function resultOf({ row, cells, amount, faults }: TableRow<keyof typeof resultColumns>): ResultRow {
  const word = statusWord(cells.status);
  if (!statusWords.has(word)) faults.push({ column: "status", code: "result_bad_status" });
  const status = statusWords.get(word);
  // A failed payout's amount is often given as zero, and says nothing.
  if (status === "paid" && typeof amount === "object") faults.push({ column: "amount", ...amount });
  return {
    row,
    reference: cells.reference,
    status,
    amountMinor: status === "paid" && typeof amount === "bigint" ? amount : undefined,
    providerReference: cells.provider_reference,
    reason: cells.reason,
    faults,
  };
}

export async function* readResults(
  source: ByteSource,
  currency: string,
  choices?: ReadingChoices,
): AsyncGenerator<ResultRow[]> {
  const subtotalOf = ({ status }: { status: string }): boolean => statusWords.get(statusWord(status)) === "paid";
  const rules = { columns: resultColumns, currency, subtotalOf };
  for await (const rows of readTable<keyof typeof resultColumns>(source, rules, choices)) yield rows.map(resultOf);
}

export function resultQuestion(...file: Parameters<typeof readResults>): Promise<Question | undefined> {
  return questionOf(readResults(...file));
}
