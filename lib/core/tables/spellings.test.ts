import { buffer } from "node:stream/consumers";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { batchQuestion, readBatch } from "@/lib/batches/read-batch";
import { readBeneficiariesAlone } from "@/lib/beneficiaries/read-beneficiaries";
import { readResults } from "@/lib/rails/desk/files";
import { outcomeOf, sourceOf } from "@/testing/tables";
import { toDecimal } from "../money";
import { explainFault } from "../result";
import { csvRows } from "./csv";
import { decoded } from "./encoding";
import type { CellFault } from "./problem";
import { isQuestion } from "./reading";
import { writeCsv, type CsvCell } from "./write-csv";
import { writeXlsx } from "./xlsx";

const currency = "KES";
const payments = fc.array(
  fc.record({
    payeeId: fc.stringMatching(/^(B-\d{1,6}|0\d{3,18}|Total-\d\d)$/),
    amountMinor: fc.bigInt(1n, 10n ** 12n),
    narration: fc
      .array(fc.constantFrom("Rent", "é", "منحة", "a,b", "a;b", '"x"', "=1+1", "-"), { maxLength: 3 })
      .map((words) => words.join(" ")),
  }),
  { minLength: 1, maxLength: 8 },
);

const groupings = {
  none: /$^/g,
  western: /\B(?=(\d{3})+$)/g,
  indian: /\B(?=(\d\d)*\d{3}$)/g,
  chinese: /\B(?=(\d{4})+$)/g,
};
const spelling = fc.record({
  number: fc.constantFrom(
    ...([
      ["none", "", "."],
      ["none", "", ","],
      ["western", ",", "."],
      ["western", ".", ","],
      ["western", "\u00A0", ","],
      ["western", "'", "."],
      ["western", "٬", "٫"],
      ["indian", ",", "."],
      ["chinese", ",", "."],
    ] as const),
  ),
  arabicDigits: fc.boolean(),
  sign: fc.constantFrom("#", "KES #", "# KES", "Ksh#"),
  header: fc.constantFrom(
    ["payee_id", "amount", "narration"],
    ["Payee ID", "AMOUNT (KES)", "Description"],
    ["Bénéficiaire", "Montant", "Libellé"],
    ["Beneficiario", "Importe", "Concepto"],
  ),
  order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
  pad: fc.constantFrom("", " ", "\u00A0"),
  delimiter: fc.constantFrom(",", ";", "\t"),
  end: fc.constantFrom("\n", "\r\n", "\r"),
  encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be"),
  step: fc.constantFrom(7, 64, Infinity),
  ...(Object.fromEntries(
    ["bom", "sep", "title", "blanks", "total", "quoteAll"].map((name) => [name, fc.boolean()]),
  ) as Record<"bom" | "sep" | "title" | "blanks" | "total" | "quoteAll", fc.Arbitrary<boolean>>),
});
type Spelling = typeof spelling extends fc.Arbitrary<infer Value> ? Value : never;
type Payments = typeof payments extends fc.Arbitrary<infer Value> ? Value : never;

function tableOf(rows: Payments, how: Spelling) {
  const [grouping, separator, mark] = how.number;
  const amount = (minor: bigint) => {
    const [whole = "", cents] = toDecimal(minor, currency).split(".");
    const text = how.sign.replace("#", whole.replace(groupings[grouping], separator) + mark + cents);
    return how.arabicDigits ? text.replace(/\d/g, (digit) => String.fromCharCode(0x660 + Number(digit))) : text;
  };
  const total = rows.reduce((sum, row) => sum + row.amountMinor, 0n);
  const body = [
    how.header,
    ...rows.map((row) => [row.payeeId, amount(row.amountMinor), row.narration]),
    ...(how.total ? [["Total", amount(total)]] : []),
  ];
  const lines = body.map((cells) => how.order.map((at) => how.pad + (cells[at] ?? "") + how.pad));
  return [
    ...(how.title ? [["Child grant; January, 2027"], []] : []),
    ...lines.flatMap((cells) => (how.blanks ? [cells, [], ["", ""]] : [cells])),
  ];
}

function textFile(rows: Payments, how: Spelling) {
  const field = (text: string) =>
    how.quoteAll || text.includes('"') || text.includes(how.delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  const lines = tableOf(rows, how).map((cells) => cells.map(field).join(how.delimiter));
  return iconv.encode([...(how.sep ? [`sep=${how.delimiter}`] : []), ...lines].join(how.end), how.encoding, {
    addBOM: how.bom,
  });
}

async function expectToReadBack(file: Buffer | string, rows: Payments, step?: number) {
  expect(await outcomeOf(readBatch(sourceOf(file, step), { currency }))).toMatchObject({
    rows: rows.map((row) => ({ ...row, faults: [] })),
    stopped: [],
  });
}

test("a table reads back the same in any spelling", async () => {
  await fc.assert(
    fc.asyncProperty(payments, spelling, (rows, how) => expectToReadBack(textFile(rows, how), rows, how.step)),
    { seed: 1, numRuns: 500 },
  );
});

test("a table reads back the same from a workbook's text cells", async () => {
  const property = fc.asyncProperty(payments, spelling, async (rows, how) => {
    const [first = [], ...others] = tableOf(rows, how);
    await expectToReadBack(await buffer(writeXlsx(first, [others])), rows);
  });
  await fc.assert(property, { seed: 2, numRuns: 40 });
});

test("the portal's own exports read back, number cells included", async () => {
  const header = ["payee_id", "amount", "narration"];
  const property = fc.asyncProperty(payments, async (rows) => {
    const cells = rows.map((row): CsvCell[] => [
      row.payeeId,
      { figure: toDecimal(row.amountMinor, currency) },
      row.narration,
    ]);
    for (const file of [
      writeCsv(header, [cells], "plain"),
      writeCsv(header, [cells], "excel"),
      writeXlsx(header, [cells]),
    ]) {
      await expectToReadBack(await buffer(file), rows);
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

test("well-formed CSV is split as another parser splits it", async () => {
  const cell = fc
    .string({ unit: fc.constantFrom(...',"\r\n aé') })
    .map((text) => (/[,"\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(cell, cell, cell)),
    fc.integer({ min: 1, max: 9 }),
    async (table, step) => {
      const text = table.map((cells) => cells.join()).join("\r\n");
      const { rows } = await outcomeOf(csvRows(decoded(sourceOf(text, step), "utf-8"), ","));
      expect(rows.map(({ cells }) => cells)).toEqual(parse(text));
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 300 });
});

async function expectRowsOrRefusal(bytes: Buffer) {
  const source = sourceOf(bytes);
  const readers: AsyncIterable<{ faults: CellFault[] }[]>[] = [
    readBatch(source, { currency }),
    readBeneficiariesAlone(source, "KE"),
    readResults(source, currency),
  ];
  for (const reader of readers) {
    const { rows, stopped } = await outcomeOf(reader);
    expect(rows.length + stopped.length).toBeGreaterThan(0);
    for (const fault of [...stopped, ...rows.flatMap(({ faults }) => faults)]) {
      expect(explainFault(fault)).toMatch(/^(?!faults\.).{10}/s);
      // PostgreSQL's jsonb takes neither a NUL nor half a character.
      expect(JSON.stringify(fault)).not.toMatch(/\\u0000|\\ud[89a-f]/);
    }
    if (reader === readers[0]) {
      expect((await batchQuestion(source, { currency })) !== undefined).toBe(stopped.some(isQuestion));
    }
  }
}

test("arbitrary bytes give rows or a clear refusal", async () => {
  const start = fc.constantFrom(
    "",
    "payee_id,amount\n",
    "id;provider;account\n",
    "reference,status\n",
    "Kiasi,",
    "\xFF\xFE",
    "PK\x03\x04",
  );
  const noise = fc.oneof(
    fc.uint8Array({ maxLength: 300, size: "max" }),
    fc
      .string({ unit: fc.constantFrom(...',;"\r\n\t .01a\0\xE9-'), maxLength: 80, size: "max" })
      .map((text) => Buffer.from(text, "latin1")),
  );
  await fc.assert(
    fc.asyncProperty(start, noise, (head, bytes) =>
      expectRowsOrRefusal(Buffer.concat([Buffer.from(head, "latin1"), bytes])),
    ),
    { seed: 5, numRuns: 500 },
  );
});

test("a damaged or cut-off file gives rows or a clear refusal", async () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  const property = fc.asyncProperty(
    payments,
    spelling,
    edits,
    fc.nat(20),
    fc.nat(5),
    async (rows, how, changes, cut, kind) => {
      const bytes = kind === 0 ? await buffer(writeXlsx([], [tableOf(rows, how)])) : textFile(rows, how);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      await expectRowsOrRefusal(bytes.subarray(0, bytes.length - cut));
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 300 });
});
