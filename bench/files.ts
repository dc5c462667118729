import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { writeCsv, type CsvCell } from "@/lib/core/tables/write-csv";
import { writeXlsx } from "@/lib/core/tables/xlsx";

// Files are written before the clock starts, so that making them takes no processor time from the product.

export const providerCodes = ["W0", "W1", "W2", "W3", "W4"];

const digits = (number: number, width: number): string => String(number).padStart(width, "0");

export const payeeId = (number: number): string => `BEN${digits(number, 9)}`;
export const instructionId = (row: number): string => `INS${digits(row, 9)}`;

/** The simulated provider rejects one wallet in 500: those that end in 998 or 999. */
export const isRejected = (number: number): boolean => number % 1000 >= 998;

function* groups(count: number, rowOf: (number: number) => CsvCell[]): Generator<CsvCell[][]> {
  for (let from = 1; from <= count; from += 5000) {
    yield Array.from({ length: Math.min(5000, count - from + 1) }, (_, at) => rowOf(from + at));
  }
}

/** The numbers 1 to `count` in a random order that is the same in every run, as a real list is not in the mapper's order. */
function shuffled(count: number): Uint32Array {
  const order = Uint32Array.from({ length: count }, (_, at) => at + 1);
  for (let at = count - 1, state = 1; at > 0; at--) {
    state = (state * 48271) % 2147483647;
    const other = state % (at + 1);
    [order[at], order[other]] = [order[other] ?? 0, order[at] ?? 0];
  }
  return order;
}

export async function writeBeneficiaries(path: string, count: number): Promise<string> {
  const rowOf = (n: number): CsvCell[] => [
    payeeId(n),
    providerCodes[n % 5] ?? "",
    `071${digits(n, 7)}`,
    `Sample Payee ${n}`,
  ];
  await pipeline(
    writeCsv(["payee_id", "provider", "account", "name"], groups(count, rowOf), "plain"),
    createWriteStream(path),
  );
  return path;
}

/** Pays the first `count` beneficiaries. The path's ending chooses CSV or XLSX. */
export async function writeBatch(path: string, count: number): Promise<string> {
  const order = shuffled(count);
  const rows = groups(count, (row) => {
    const payee = order[row - 1] ?? 0;
    const cents = 1000 + (payee % 499_000);
    return [instructionId(row), payeeId(payee), { figure: String(cents).replace(/(..)$/, ".$1") }, "December grant"];
  });
  const header = ["instruction_id", "payee_id", "amount", "narration"];
  await pipeline(
    path.endsWith(".xlsx") ? writeXlsx(header, rows) : writeCsv(header, rows, "plain"),
    createWriteStream(path),
  );
  return path;
}
