import { expect, test } from "vitest";
import { cellsOf, linksXml, sheetsOf, workbookOf, zipOf } from "@/testing/workbooks";
import { bufferSource } from "../source";
import { isZip, openWorkbook } from ".";

async function cellOf(xml: string, options?: Parameters<typeof workbookOf>[1]) {
  return (await cellsOf(await zipOf(workbookOf(`<row>${xml}</row>`, options))))[0][0];
}

test.each([
  ["62.450000000000003", "62.45"],
  ["10.005", "10.005"],
  ["10.005000000000001", "10.005"],
  ["4.3499999999999996", "4.35"],
  ["999.99999999999989", "1000"],
  ["1234567890123.45", "1234567890123.45"],
  ["7.3051200004417126E+18", "7305120000441710000"],
  ["2.54712345678E11", "254712345678"],
  ["7.0000000000000007E-2", "0.07"],
  ["1E-7", "0.0000001"],
  ["-1500.50", "-1500.5"],
  ["100.0", "100"],
  ["-0", "0"],
])("reads the stored number %s as %s", async (stored, number) => {
  expect(await cellOf(`<c><v>${stored}</v></c>`)).toEqual({ number });
});

test.each([
  ["00000", { number: "123", padded: "00123" }],
  ["000\\-000", { number: "123", padded: "000123" }],
  ["000", { number: "123" }],
  ['#,##0.00 "KSh";[Red]-0', { number: "123" }],
  ["[$USD-409]\\ #,##0_d", { number: "123" }],
  ["KES #,##0.00", { number: "123" }],
  ['0"%"', { number: "123" }],
  ["General", { number: "123" }],
  [4, { number: "123" }],
  ["0.0%", "12300%"],
  [9, "12300%"],
  [14, { date: true }],
  ["[$-F800]dddd\\,\\ mmmm", { date: true }],
  ["mm:ss.00", { date: true }],
  ["[h]", { date: true }],
])("reads 123 in the format %s as %j", async (format, cell) => {
  expect(await cellOf('<c s="1"><v>123</v></c>', { formats: [format] })).toEqual(cell);
});

test.each([
  ["a formula's saved value", "<c><f>1+1</f><v>2</v></c>", { number: "2" }],
  ["a formula's saved text", '<c t="str"><f>A9</f><v>007</v></c>', "007"],
  ["a formula with no saved value", "<c><f>1+1</f></c>", { error: "#N/A" }],
  ["a formula with an empty saved number", "<c><f>1+1</f><v/></c>", { error: "#N/A" }],
  ["an error", '<c t="e"><v>#REF!</v></c>', { error: "#REF!" }],
  ["a number that is none", "<c><v>0x10</v></c>", { error: "#NUM!" }],
  ["an endless exponent", "<c><v>1e999999999</v></c>", { error: "#NUM!" }],
  ["a truth value", '<c t="b"><v>1</v></c>', "TRUE"],
  ["an ISO date", '<c t="d"><v>2024-01-02</v></c>', { date: true }],
])("reads %s", async (_, xml, cell) => {
  expect(await cellOf(xml)).toEqual(cell);
});

test.each([
  ["<t> a &amp; &#233;<![CDATA[<b>]]></t>", " a & é<b>"],
  ["<r><rPr><b/></rPr><t>Sam</t></r>\n<r><t>ple</t></r>", "Sample"],
  ["<t>東京</t><rPh><t>トウキョウ</t></rPh>", "東京"],
  ["<t>a_x000D_b_x005F_x0041_</t>", "a\rb_x0041_"],
])("reads the text %j alike, shared or inline", async (xml, text) => {
  expect(await cellOf('<c t="s"><v>1</v></c>', { strings: ["<t/>", xml] })).toBe(text);
  expect(await cellOf(`<c t="inlineStr"><is>${xml}</is></c>`)).toBe(text);
});

test("places rows and cells with or without their references, and drops empty ones", async () => {
  const text = (r: string) => `<c ${r} t="str"><v>x</v></c>`;
  const rows = `<row r="3">${text('r="C3"')}${text("")}<c r="XFD3" s="0"/></row><row/><row><c/>${text("")}</row>`;
  expect((await sheetsOf(await zipOf(workbookOf(rows)))).List).toEqual([
    { row: 3, cells: ["", "", "x", "x"] },
    { row: 5, cells: ["", "x"] },
  ]);
});

test("lists only visible sheets with rows, in a strict workbook with prefixes, UTF-16 and absolute targets", async () => {
  const strict = "http://purl.oclc.org/ooxml/officeDocument/relationships";
  const sheet = (text: string) =>
    `<x:worksheet><x:sheetData><x:row><x:c t="str"><x:v>${text}</x:v></x:c></x:row></x:sheetData></x:worksheet>`;
  const tabs = ['"Blank"', '"Hidden" state="hidden"', '"Chart"', '"Été"'].map(
    (tab, at) => `<x:sheet name=${tab} q:id="r${at}"/>`,
  );
  const bytes = await zipOf({
    "_rels/.rels": linksXml([["officeDocument", "/book/main.xml"]], strict),
    "book/main.xml": `<x:workbook><x:sheets>${tabs.join("")}</x:sheets></x:workbook>`,
    "book/_rels/main.xml.rels": linksXml(
      [
        ["worksheet", "a.xml"],
        ["worksheet", "b.xml"],
        ["chartsheet", "c.xml"],
        ["worksheet", "/Book/D.xml"],
      ],
      strict,
    ),
    "book/a.xml": sheet(" "),
    "book/b.xml": sheet("hidden"),
    "book/d.xml": Buffer.from(`\uFEFF${sheet("été")}`, "utf16le"),
  });
  expect(isZip(bytes)).toBe(true);
  expect(isZip(Buffer.from("PK,amount"))).toBe(false);
  expect(await sheetsOf(bytes)).toEqual({ Été: [{ row: 1, cells: ["été"] }] });
});

test("keeps characters whole when the file arrives a byte at a time", async () => {
  const rows = '<row><c t="s"><v>0</v></c><c t="str"><v>é&amp;😀</v></c></row>';
  const bytes = await zipOf(workbookOf(rows, { strings: ["<t>محمد😀</t>"] }), false);
  async function* read(start = 0, end = bytes.length) {
    for (let at = start; at < end; at++) yield bytes.subarray(at, at + 1);
  }
  expect((await sheetsOf({ size: bytes.length, read })).List[0].cells).toEqual(["محمد😀", "é&😀"]);
});

test("finds each of many shared strings, and starts again after a read is given up", async () => {
  const texts = Array.from({ length: 5000 }, (_, at) => `${at}${"é".repeat(at % 1000)}`);
  const rows = texts.map((_, at) => `<row><c t="s"><v>${at}</v></c></row>`).join("");
  const workbook = await openWorkbook(
    bufferSource(await zipOf(workbookOf(rows, { strings: texts.map((text) => `<t>${text}</t>`) }))),
  );
  for await (const group of workbook.rows("List")) {
    expect(group.length).toBeLessThan(texts.length);
    break;
  }
  const found = [];
  for await (const group of workbook.rows("List")) found.push(...group.map(({ cells }) => cells[0]));
  expect(found).toEqual(texts);
});
