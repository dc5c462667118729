import { expect, test } from "vitest";
import { batchInBrief } from "@/testing/tables";
import { isAmbiguous, readAmount } from "./amounts";

/** One amount, with no other row to settle a doubt. */
function readAlone(text: string, currency: string) {
  const readings = readAmount(text, currency);
  if (isAmbiguous(readings)) return "amount_ambiguous";
  const amount = readings.point ?? readings.comma ?? "amount_unreadable";
  return amount === "spreadsheet_exponent" ? "amount_unreadable" : amount;
}

const file = (...amounts: string[]) =>
  ["id;amount", ...amounts.map((amount, at) => `B-${at + 1};${amount}`)].join("\n");

test.each([
  "1234567.89",
  "1234567,89",
  "1,234,567.89",
  "1.234.567,89",
  "12,34,567.89",
  "123,4567.89",
  "1 234 567,89",
  "1\u00A0234\u202F567.89",
  "1'234'567.89",
  "1’234’567,89",
  "١٬٢٣٤٬٥٦٧٫٨٩",
  "۱۲۳۴۵۶۷.۸۹",
  "\u200F1234567.89\u200E",
  "KES 1,234,567.89",
  "1234567.89kes",
  "Ksh.1,234,567.89",
  "KSh 1234567.89/=",
  "+1234567.8900",
  "１２３４５６７．８９",
])("reads %s exactly", (text) => expect(readAlone(text, "KES")).toBe(123456789n));

test.each([
  ["1.500,- €", "EUR", 150000n],
  ["€ 1.500,-", "EUR", 150000n],
  ["7 000 F CFA", "XOF", 7000n],
  ["US$.50", "USD", 50n],
  ["Rs. 500", "INR", 50000n],
  ["٥٠ د.إ.", "AED", 5000n],
  ["0.500", "JOD", 500n],
  ["Rs.50", "INR", "amount_unreadable"],
  ["5k", "ZMW", "amount_unreadable"],
  ["7.000", "KES", "amount_ambiguous"],
  ["7,000", "XOF", "amount_ambiguous"],
  ["7.000", "JOD", "amount_ambiguous"],
  ["1,0000", "CNY", "amount_ambiguous"],
  ["$40", "KES", "amount_other_currency"],
  ["US$ 40", "MXN", "amount_other_currency"],
  ["40 UGX", "KES", "amount_other_currency"],
  ["(40.00)", "KES", "amount_not_positive"],
  ["KES (40.00)", "KES", "amount_not_positive"],
  ["40.00-", "KES", "amount_not_positive"],
  ["−40", "KES", "amount_not_positive"],
  ["0,00", "KES", "amount_not_positive"],
])("takes %s in %s as %s", (text, currency, read) => expect(readAlone(text, currency)).toBe(read));

test.each([
  "",
  "forty",
  "1,23,4",
  "12 34",
  "1.2.3",
  "01.02.2027",
  "1,234 567.00",
  "40%",
  "40 DR",
  "4O",
  "1e6",
  "2²",
  "40+5",
  "1/2",
  "40.",
])("refuses %j as an amount", (text) => expect(readAlone(text, "KES")).toBe("amount_unreadable"));

test("reads a decimal comma", async () => {
  expect(await batchInBrief("id;amount\nB-006;62,45")).toEqual(["B-006 62.45"]);
});

test("refuses too many decimals, and never rounds", async () => {
  expect(await batchInBrief(file("1234567.89", "10.005"))).toEqual(["B-1 1234567.89", "3 amount amount_too_precise"]);
  expect(await batchInBrief(file("5250.50"), "XOF")).toEqual(["2 amount amount_too_precise"]);
});

test.each(["KES", "XOF", "JOD"])("asks what 7.000 means in %s, whatever the delimiter", async (currency) => {
  expect(await batchInBrief(file("500", "7.000"), currency)).toEqual(["file 3 ambiguous_decimal"]);
  expect(await batchInBrief('id,amount\nB-1,"7,000"', currency)).toEqual(["file 2 ambiguous_decimal"]);
});

test("lets any row settle the decimal mark, however far down", async () => {
  const between = Array(20_000).fill("5");
  expect((await batchInBrief(file("7.000", ...between, "62,45")))[0]).toBe("B-1 7000.00");
  expect((await batchInBrief(file("7.000", ...between, "1.000.000")))[0]).toBe("B-1 7000.00");
  expect((await batchInBrief(file("7.000", ...between, "62.45")))[0]).toBe("B-1 7.00");
});

test("lets neither a faulty amount nor a file with both marks settle a doubt", async () => {
  expect(await batchInBrief(file("7.000", "1234.567"))).toEqual(["file 2 ambiguous_decimal"]);
  expect(await batchInBrief(file("7.000", "1.50", "62,45"))).toEqual(["file 2 ambiguous_decimal"]);
});

test("faults the rows that contradict the file's mark or a given one", async () => {
  expect(await batchInBrief(file("1.50", "62,45"))).toEqual(["B-1 1.50", "3 amount amount_other_decimal"]);
  expect(await batchInBrief(file("7.000", "1.50"), "KES", { given: { decimal: "comma" } })).toEqual([
    "B-1 7000.00",
    "3 amount amount_other_decimal",
  ]);
});

test("uses a remembered mark only where the file does not settle it", async () => {
  const choices = { remembered: { decimal: "comma" as const } };
  expect(await batchInBrief(file("7.000"), "KES", choices)).toEqual(["B-1 7000.00"]);
  expect(await batchInBrief(file("7.000", "1.50"), "KES", choices)).toEqual(["B-1 7.00", "B-2 1.50"]);
});

test("names an exponent as a spreadsheet's damage", async () => {
  expect(await batchInBrief(file("1.5E+6"))).toEqual(["2 amount spreadsheet_exponent"]);
});
