import { open } from "node:fs/promises";
import { readBatch } from "@/lib/batches/read-batch";
import { readBeneficiariesAlone } from "@/lib/beneficiaries/read-beneficiaries";
import { isCountry } from "@/lib/core/accounts";
import { isCurrency, maxAmountMinor, toDecimal } from "@/lib/core/money";
import { explainFault, type FaultCode } from "@/lib/core/result";
import { UnreadableFile, type CellFault, type Problem } from "@/lib/core/tables/problem";
import type { Reading } from "@/lib/core/tables/reading";
import { bufferSource, type ByteSource } from "@/lib/core/tables/source";

interface Answers extends Omit<Reading, "columns"> {
  column?: Reading["columns"];
}

interface CheckedRow {
  row: number;
  faults: CellFault[];
  warnings?: CellFault[];
}

const flags: Partial<Record<FaultCode, string>> = {
  ambiguous_decimal: "--decimal point or --decimal comma",
  ambiguous_encoding: "--encoding NAME",
  ambiguous_sheet: "--sheet NAME",
};

function describe(problem: Problem): string {
  const { row, column, code } = problem;
  const place = [row > 0 && `row ${row}`, column && `column ${column}`].filter(Boolean).join(", ");
  const flag = code === "ambiguous_columns" ? `--column "${column}=HEADER"` : flags[code];
  return `${place ? `${place}: ` : ""}${explainFault(problem)}${flag ? ` Use ${flag}.` : ""} [${code}]\n`;
}

/** Waits for a slow reader, so that output never piles up in memory. */
function print(stream: NodeJS.WriteStream, text: string): Promise<void> {
  return new Promise((written) => stream.write(text, () => written()));
}

function refuse(problems: Problem[]): Promise<void> {
  process.exitCode = 1;
  return print(process.stderr, problems.map(describe).join(""));
}

async function withFile(path: string, check: (source: ByteSource) => Promise<void>): Promise<void> {
  const file = await open(path);
  // A reader such as `head` may leave early. The check goes on, for the sake of its exit code.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exitCode = 1;
  });
  try {
    const stats = await file.stat();
    if (stats.isDirectory()) throw Object.assign(new Error("A folder"), { code: "EISDIR", path });
    async function* read(start = 0, end = stats.size): AsyncGenerator<Buffer> {
      for (let at = start; at < end;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(Math.min(end - at, 2 ** 18)), {
          position: at,
        });
        if (bytesRead === 0) return;
        at += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    }
    // A pipe can be read only once.
    await check(stats.isFile() ? { size: stats.size, read } : bufferSource(await file.readFile()));
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    await refuse(error.problems);
  } finally {
    await file.close();
  }
}

/** Makes a check that adds a fault to each row whose value was on an earlier one. */
function repeats(column: string, code: FaultCode, param: string): (value: string, row: CheckedRow) => void {
  const firstRows = new Map<string, number>();
  return (value, { row, faults }) => {
    const firstRow = firstRows.get(value);
    if (firstRow !== undefined) faults.push({ column, code, params: { [param]: value, firstRow } });
    // A long slice would keep the whole piece of the file that it came from, so it is copied.
    else if (value) firstRows.set(value.length > 12 ? Buffer.from(value).toString() : value, row);
  };
}

// Not `writeCsv`, which guards text for spreadsheets: these are the exact values.
const field = (text: string): string => (/[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** Prints the sound rows, and the others' problems. `cellsOf` may add faults. */
async function report<Row extends CheckedRow>(
  header: string,
  groups: AsyncIterable<Row[]>,
  cellsOf: (row: Row) => string[],
): Promise<void> {
  let lines = `${header}\n`;
  for await (const rows of groups) {
    const problems: Problem[] = [];
    let warnings = "";
    for (const read of rows) {
      const cells = cellsOf(read);
      if (read.faults.length === 0) lines += `${cells.map(field).join(",")}\n`;
      for (const fault of read.faults) problems.push({ row: read.row, ...fault });
      for (const warning of read.warnings ?? []) warnings += `warning: ${describe({ row: read.row, ...warning })}`;
    }
    await print(process.stdout, lines);
    lines = "";
    if (warnings) await print(process.stderr, warnings);
    if (problems.length > 0) await refuse(problems);
  }
}

const given = ({ decimal, encoding, sheet, column }: Answers): Reading => ({
  decimal,
  encoding,
  sheet,
  columns: column,
});

export async function checkBatch(path: string, options: Answers & { currency: string }): Promise<void> {
  const currency = options.currency.toUpperCase();
  if (!isCurrency(currency)) return refuse([{ row: 0, column: null, code: "currency_unknown" }]);
  const payees = repeats("payee_id", "payee_repeated", "payeeId");
  const instructions = repeats("instruction_id", "instruction_repeated", "instructionId");
  let totalMinor = 0n;
  return withFile(path, async (source) => {
    await report(
      "payee_id,amount,currency,narration",
      readBatch(source, { currency }, { given: given(options) }),
      (row) => {
        payees(row.payeeId, row);
        instructions(row.instructionId, row);
        totalMinor += row.amountMinor ?? 0n;
        return [row.payeeId, toDecimal(row.amountMinor ?? 0n, currency), currency, row.narration];
      },
    );
    if (totalMinor > maxAmountMinor) await refuse([{ row: 0, column: "amount", code: "total_too_large" }]);
  });
}

export async function checkBeneficiaries(path: string, options: Answers & { country: string }): Promise<void> {
  const country = options.country.toUpperCase();
  if (!isCountry(country)) return refuse([{ row: 0, column: null, code: "country_unknown" }]);
  const payees = repeats("payee_id", "payee_repeated", "payeeId");
  return withFile(path, (source) =>
    report(
      "payee_id,provider,account,name",
      readBeneficiariesAlone(source, country, { given: given(options) }),
      (row) => {
        payees(row.payeeId, row);
        return [row.payeeId, row.provider, row.account, row.name];
      },
    ),
  );
}
