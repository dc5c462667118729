import { randomUUID } from "node:crypto";
import { buffer, text } from "node:stream/consumers";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cellsOf, sheetsOf } from "@/testing/workbooks";
import { bufferSource } from "../source";
import { csvDownload } from "../write-csv";
import { openArchive } from "./archive";
import { writeXlsx } from "./write";

test("any text reads back as the same text", async () => {
  const awkward = fc.constantFrom("007", "=1+1", "+254", "_x0041", "_", "\r\n", "\0", "\uFFFF", " ", "]]>", "&", "😀");
  const texts = fc.array(fc.oneof(awkward, fc.string({ unit: "binary", minLength: 1 })), { minLength: 1 });
  const row = fc.sample(texts, { seed: 1, numRuns: 300 }).map((pieces) => pieces.join(""));
  const header = row.map((_, at) => `c${at}`);
  expect(await cellsOf(await buffer(writeXlsx(header, [[row]])))).toEqual([header, row]);
});

test("a figure is a number, unless a spreadsheet would lose its last digits", async () => {
  const row = [
    { figure: "310.70" },
    null,
    { figure: -3 },
    { figure: "9999999999999.99" },
    { figure: "99999999999999.99" },
  ];
  const [, cells] = await cellsOf(await buffer(writeXlsx(["a", "b", "c", "d", "e"], [[row]])));
  expect(cells).toEqual([
    { number: "310.7" },
    "",
    { number: "-3" },
    { number: "9999999999999.99" },
    "99999999999999.99",
  ]);
});

test("a template has a frozen header, and text format down its id and account columns", async () => {
  const { name, body } = csvDownload("template", ["payee_id", "amount", "account"], [], "xlsx");
  expect(name).toBe("template.xlsx");
  const archive = await openArchive(bufferSource(await buffer(body)));
  const sheet = await text(archive.read("xl/worksheets/sheet1.xml"));
  const [, styles] = (await text(archive.read("xl/styles.xml"))).split("<cellXfs");
  const formats = [...styles.matchAll(/numFmtId="(\d+)"/g)].map(([, id]) => id);
  expect([...sheet.matchAll(/<col [^>]*style="(\d+)"/g)].map(([, style]) => formats[+style])).toEqual([
    "49",
    "0",
    "49",
  ]);
  expect(sheet).toContain('state="frozen"');
});

test("rows past a sheet's limit go on to another, under the same header", async () => {
  const sheets = await sheetsOf(await buffer(writeXlsx(["id"], [[["a"]], [], [["b"], ["c"], ["d"]]], 3)));
  expect(Object.values(sheets).map((rows) => rows.map(({ row, cells }) => `${row} ${cells}`))).toEqual([
    ["1 id", "2 a", "3 b"],
    ["1 id", "2 c", "3 d"],
  ]);
});

test("a fault part-way fails the download", async () => {
  async function* groups() {
    yield [["a"]];
    throw new Error("The database is away");
  }
  await expect(buffer(writeXlsx(["id"], groups()))).rejects.toThrow("The database is away");
});

test("a download that is given up stops asking for rows", async () => {
  let ended = false;
  async function* endless() {
    try {
      for (;;) yield Array.from({ length: 500 }, () => [randomUUID()]);
    } finally {
      ended = true;
    }
  }
  let size = 0;
  for await (const piece of writeXlsx(["id"], endless())) if ((size += piece.length) > 200_000) break;
  expect(ended).toBe(true);
});
