import { readBatch } from "@/lib/batches/read-batch";
import { toDecimal } from "@/lib/core/money";
import { UnreadableFile, type Problem } from "@/lib/core/tables/problem";
import type { ReadingChoices } from "@/lib/core/tables/reading";
import type { ByteSource } from "@/lib/core/tables/source";

export type TestFile = string | Buffer | ByteSource;

/** A file that arrives in pieces of `step` bytes, so that characters, quotes and line ends fall across them. */
export function sourceOf(file: TestFile, step = Infinity): ByteSource {
  if (typeof file !== "string" && "read" in file) return file;
  const bytes = Buffer.from(file);
  return {
    size: bytes.length,
    async *read(start = 0, end = bytes.length) {
      for (let at = start; at < end; at += step) yield bytes.subarray(at, Math.min(at + step, end));
    },
  };
}

/** The rows that were read, and the problems that stopped the file. */
export async function outcomeOf<Row>(groups: AsyncIterable<Row[]>): Promise<{ rows: Row[]; stopped: Problem[] }> {
  const rows: Row[] = [];
  try {
    for await (const group of groups) for (const row of group) rows.push(row);
  } catch (error) {
    if (error instanceof UnreadableFile) return { rows, stopped: error.problems };
    throw error;
  }
  return { rows, stopped: [] };
}

/** A batch file in brief: "B-1 40.00 Rent" for a sound row, "3 amount too_long" for a fault, "file 3 code" for a stop. */
export async function batchInBrief(file: TestFile, currency = "KES", choices?: ReadingChoices): Promise<string[]> {
  const { rows, stopped } = await outcomeOf(readBatch(sourceOf(file), { currency }, choices));
  if (stopped.length > 0) return stopped.map(({ row, code }) => `file ${row} ${code}`);
  return rows.flatMap(({ row, payeeId, amountMinor, narration, faults }) =>
    faults.length > 0
      ? faults.map(({ column, code }) => `${row} ${column ?? "row"} ${code}`)
      : `${payeeId} ${toDecimal(amountMinor ?? 0n, currency)} ${narration}`.trim(),
  );
}
