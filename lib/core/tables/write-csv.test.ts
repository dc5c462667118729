import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { writeCsv, type CsvCell, type CsvFlavour } from "./write-csv";

/** One row, written and then read by another parser. */
async function readBack(cells: CsvCell[], flavour: Exclude<CsvFlavour, "xlsx">) {
  let text = "";
  const header = cells.map((_, at) => `column_${at}`);
  for await (const piece of writeCsv(header, [[cells]], flavour)) text += piece;
  return parse(text, { bom: true, from: 2 });
}

test.each(["=1+1", "+SUM(A1)", "-2+3", "@cmd", "\t=1", "\r=1", '=A1&",x"'])("keeps %j as text", async (formula) => {
  for (const flavour of ["plain", "excel"] as const) {
    expect(await readBack([formula], flavour)).toEqual([[`'${formula}`]]);
  }
});

test("keeps any text in its own cell, and lets none start a formula", async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'=+-@,;"\r\n\t aé') });
  await fc.assert(
    fc.asyncProperty(fc.array(cell, { minLength: 2 }), async (cells) => {
      const [row, ...others] = await readBack(cells, "plain");
      expect(others).toEqual([]);
      expect(row.map((text) => text.replace(/^'/, ""))).toEqual(cells);
      expect(row.filter((text) => /^[=+\-@]/.test(text))).toEqual([]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("keeps every digit of an account for Excel, and writes figures as they are", async () => {
  const cells = ["00451208", "+254710000001", "730512000044170001", "42", { figure: "-5.00" }, null];

  expect(await readBack(cells, "plain")).toEqual([[...cells.slice(0, 4), "-5.00", ""]]);
  expect(await readBack(cells, "excel")).toEqual([
    ['="00451208"', '="+254710000001"', '="730512000044170001"', "42", "-5.00", ""],
  ]);
});
