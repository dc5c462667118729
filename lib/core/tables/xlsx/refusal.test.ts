import fc from "fast-check";
import { expect, test } from "vitest";
import { linksXml, sheetsOf, workbookOf, zipOf, type Parts } from "@/testing/workbooks";
import { limits } from "../limits";
import { UnreadableFile } from "../problem";

const rows = '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" s="1"><v>1500.5</v></c></row>';
const parts = workbookOf(rows, { strings: ["<t>Sample é</t>"], formats: ["0.00"] });
const withSheet = (xml: string | Buffer): Parts => ({ ...parts, "xl/list.xml": xml });

/** The sheets, or the code of the refusal. Any other error fails the test. */
function outcome(bytes: Buffer) {
  return sheetsOf(bytes).catch((error) => {
    if (error instanceof UnreadableFile) return error.problems[0].code;
    throw error;
  });
}

/** Changes the sheet's record in the zip directory. */
async function redeclared(from: Parts, change: (record: Buffer) => void) {
  const bytes = await zipOf(from);
  change(bytes.subarray(bytes.lastIndexOf("xl/list.xml") - 46));
  return bytes;
}

test.each<[string, Parts, string]>([
  ["a DTD", withSheet('<!DOCTYPE a [<!ENTITY b "c">]><worksheet/>'), "workbook_damaged"],
  ["deep nesting", withSheet("<a>".repeat(100) + "</a>".repeat(100)), "workbook_damaged"],
  ["an endless tag", withSheet(`<a b="${"c".repeat(2_000_000)}"/>`), "workbook_damaged"],
  ["a sheet that stops after a whole row", withSheet(`<worksheet><sheetData>${rows}`), "workbook_damaged"],
  ["bytes that are not UTF-8", withSheet(Buffer.from("<a>é</a>", "latin1")), "workbook_damaged"],
  ["a row number used twice", workbookOf(rows + rows, { strings: ["<t>a</t>"] }), "workbook_damaged"],
  ["a cell given twice", workbookOf('<row><c r="A1"/><c r="A1"/></row>'), "workbook_damaged"],
  ["a shared string that is not there", workbookOf(rows), "workbook_damaged"],
  ["two parts of one name", { ...parts, "XL/LIST.XML": "<a/>" }, "workbook_damaged"],
  ["too many columns", workbookOf('<row><c r="XFD1"><v>1</v></c></row>'), "columns_over_limit"],
  [
    "too long a cell",
    workbookOf(rows, { strings: [`<t>${"a".repeat(limits.cellLength + 1)}</t>`] }),
    "cell_over_limit",
  ],
  ["a zip bomb", withSheet(Buffer.alloc(20_000_000, " ")), "workbook_too_large"],
  [
    "ODS",
    { mimetype: "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "<a/>" },
    "workbook_other_format",
  ],
  ["XLSB", { "_rels/.rels": linksXml([["officeDocument", "xl/workbook.bin"]]) }, "workbook_other_format"],
  ["a letter", { ...parts, "xl/workbook.xml": "<w:document/>" }, "workbook_other_format"],
  ["an empty zip", {}, "workbook_other_format"],
])("refuses %s", async (_, content, code) => {
  expect(await outcome(await zipOf(content))).toBe(code);
});

test("refuses a part that is declared huge, or is larger than declared", async () => {
  expect(await outcome(await redeclared(parts, (record) => record.writeUInt32LE(4e9, 24)))).toBe("workbook_too_large");
  const bomb = withSheet(`<a>${"<b/>".repeat(100_000)}</a>`);
  expect(await outcome(await redeclared(bomb, (record) => record.writeUInt32LE(100, 24)))).toBe("workbook_damaged");
});

test("refuses a file with a password", async () => {
  expect(await outcome(await redeclared(parts, (record) => (record[8] |= 1)))).toBe("workbook_locked");
  expect(await outcome(Buffer.from("d0cf11e0a1b11ae1", "hex"))).toBe("file_wrong_kind");
});

test("refuses a file in which a digit changed on the way", async () => {
  const bytes = await zipOf(parts, false);
  bytes.write("9", bytes.indexOf("1500.5"));
  expect(await outcome(bytes)).toBe("workbook_damaged");
});

test("refuses a file cut off at any byte", async () => {
  const bytes = await zipOf(parts);
  for (let end = 0; end < bytes.length; end++) expect(await outcome(bytes.subarray(0, end))).toBe("workbook_damaged");
});

test("does not blame the file when its storage fails, at whichever read", async () => {
  const bytes = await zipOf(parts);
  const outage = new Error("The database is away");
  let reads = 0;
  const failingAt = (failing: number) => ({
    size: bytes.length,
    async *read(start?: number, end?: number) {
      if (reads++ === failing) throw outage;
      yield bytes.subarray(start, end);
    },
  });
  await sheetsOf(failingAt(-1));
  for (let failing = reads - 1; failing >= 0; failing--) {
    reads = 0;
    await expect(sheetsOf(failingAt(failing))).rejects.toBe(outage);
  }
});

test.each([true, false])("a changed zip reads as it did or is refused (compressed: %s)", async (compress) => {
  const bytes = await zipOf(parts, compress);
  const whole = await sheetsOf(bytes);
  const changes = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(changes, async (list) => {
      const changed = Buffer.from(bytes);
      for (const [at, byte] of list) changed[at] = byte;
      const found = await outcome(changed);
      if (typeof found !== "string") expect(found).toEqual(whole);
    }),
    { seed: 1, numRuns: 250 },
  );
});

test("changed XML gives rows or a refusal", async () => {
  const scraps = fc.constantFrom("", "<", ">", '"', "-", "9e9", "&", "<c>", "<row/>", "</v>", "<is/>", "../", "\0");
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...Object.keys(parts)),
      fc.nat(),
      fc.nat(8),
      scraps,
      async (path, place, cut, scrap) => {
        const xml = String(parts[path]);
        const at = place % xml.length;
        const found = await outcome(
          await zipOf({ ...parts, [path]: xml.slice(0, at) + scrap + xml.slice(at + cut) }, false),
        );
        if (typeof found === "string") expect(found).toMatch(/^workbook_/);
        else expect(Object.values(found).flat().length).toBeLessThanOrEqual(1);
      },
    ),
    { seed: 1, numRuns: 250 },
  );
});
