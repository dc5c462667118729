import { decimalsOf, parseAmount, toDecimal } from "@/lib/core/money";
import type { CellFault } from "@/lib/core/tables/problem";
import { readTable, type TableRow } from "@/lib/core/tables/read-table";
import type { Question, ReadingChoices } from "@/lib/core/tables/reading";
import type { ByteSource } from "@/lib/core/tables/source";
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
  reference: { required: true, filled: true, maxLength: 100 },
  status: { required: true, maxLength: 40 },
  amount: { maxLength: 64 },
  provider_reference: { maxLength: 100 },
  reason: { maxLength: 256 },
};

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
  ...["paid", "success", "successful", "completed", "acsc"].map((word) => [word, "paid"] as const),
  ...["failed", "rejected", "rjct"].map((word) => [word, "failed"] as const),
  ...["", "pending", "pdng"].map((word) => [word, undefined] as const),
]);

export async function* readResults(
  source: ByteSource,
  currency: string,
  _choices?: ReadingChoices,
): AsyncGenerator<ResultRow[]> {
  function check({ row, cells, faults }: TableRow<keyof typeof resultColumns>): ResultRow {
    const word = cells.status.toLowerCase();
    if (!statusWords.has(word)) faults.push({ column: "status", code: "result_bad_status" });
    const status = statusWords.get(word);
    // A failed payout's amount is often given as zero, and says nothing.
    const amount = cells.amount && status === "paid" ? parseAmount(cells.amount, currency) : undefined;
    if (typeof amount === "string") {
      faults.push({ column: "amount", code: amount, params: { currency, decimals: decimalsOf(currency) } });
    }
    const amountMinor = typeof amount === "string" ? undefined : amount;
    return {
      row,
      reference: cells.reference,
      status,
      amountMinor,
      providerReference: cells.provider_reference,
      reason: cells.reason,
      faults,
    };
  }
  for await (const rows of readTable(source, resultColumns)) yield rows.map(check);
}

export async function resultQuestion(
  _source: ByteSource,
  _currency: string,
  _choices?: ReadingChoices,
): Promise<Question | undefined> {
  return undefined;
}
