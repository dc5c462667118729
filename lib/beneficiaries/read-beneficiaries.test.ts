import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import type { CsvCell } from "@/lib/core/tables/write-csv";
import { writeXlsx } from "@/lib/core/tables/xlsx";
import type { ProviderName } from "@/lib/providers/queries";
import { outcomeOf, sourceOf } from "@/testing/tables";
import { beneficiaryQuestion, readBeneficiaries, readBeneficiariesAlone } from "./read-beneficiaries";

const providers = [
  { code: "MOMO", accountType: "phone" },
  { code: "POST", accountType: "number" },
] as ProviderName[];
const rules = { country: "KE", providers };
const header = ["payee_id", "provider", "account"];

async function accountIn(file: string | Buffer) {
  const { rows } = await outcomeOf(readBeneficiaries(sourceOf(file), rules));
  return rows.map(({ row, account, faults }) => account || `${row} ${faults[0]?.column} ${faults[0]?.code}`).join();
}

test.each([
  ["POST", "7.3051200004417E+18", "2 account spreadsheet_exponent"],
  ["MOMO", "2.54712E+11", "2 account spreadsheet_exponent"],
  ["MOMO", "0700000123", "+254700000123"],
  ["MOMO", "00254 700 000 123", "+254700000123"],
  ["MOMO", "\u202A+٢٥٤٧٠٠٠٠٠١٢٣\u202C", "+254700000123"],
  ["MOMO", "254700000123.0", "+254700000123"],
  ["POST", "00451208", "00451208"],
  ["POST", '="00451208"', "00451208"],
  ["POST", "'00451208", "00451208"],
  ["POST", "451208.0", "2 account spreadsheet_zeros"],
  ["POST", "01/02/2027", "2 account spreadsheet_date"],
])("reads %s account %s as %s", async (provider, account, read) => {
  expect(await accountIn(`${header}\nB-1,${provider},${account}`)).toBe(read);
});

test.each([
  ["MOMO", "700000123", "+254700000123"],
  ["POST", "451208", "2 account spreadsheet_zeros"],
])("reads %s account %s in a number cell as %s", async (provider, figure, read) => {
  expect(await accountIn(await buffer(writeXlsx(header, [[["B-1", provider, { figure }]]])))).toBe(read);
});

test("warns of a long account that ends as a spreadsheet would leave it", async () => {
  const { rows } = await outcomeOf(readBeneficiaries(sourceOf(`${header}\nB-1,POST,7305120000441710000`), rules));
  expect(rows).toMatchObject([{ faults: [], warnings: [{ code: "account_ends_in_zeros" }] }]);
});

test("checks a count at the foot, and registers a payee who is called Total", async () => {
  const file = `${header}\nB-1,POST,00451208\n`;
  expect(await accountIn(`${file}Total,,1`)).toBe("00451208");
  expect(await accountIn(`${file}Total: 1`)).toBe("00451208");
  expect(await accountIn(`${file}Total,,2`)).toBe("00451208,3 null total_differs");
  expect(await accountIn(`${file}Total,POST,00451209`)).toBe("00451208,00451209");
});

test("asks which of several sheets to read", async () => {
  const rows: CsvCell[][] = [
    ["B-1", "POST", "0011"],
    ["B-2", "POST", "0022"],
  ];
  const source = sourceOf(await buffer(writeXlsx(header, [rows], 2)));
  const question = await beneficiaryQuestion(source, rules);
  expect(question).toMatchObject({ kind: "sheet", options: rows.map((row) => ({ preview: [header, row] })) });

  const sheet = question?.kind === "sheet" ? question.options[1]?.value : undefined;
  expect((await outcomeOf(readBeneficiaries(source, rules, { given: { sheet } }))).rows).toMatchObject([
    { account: "0022" },
  ]);
  // Both sheets are lists, so an answer about an earlier workbook does not settle this one.
  expect(await beneficiaryQuestion(source, rules, { remembered: { sheet } })).toMatchObject({ kind: "sheet" });
  expect((await outcomeOf(readBeneficiaries(source, rules, { given: { sheet: "Other" } }))).stopped).toMatchObject([
    { code: "sheet_unknown" },
  ]);
});

test.each([
  ["0700 000 123", "+254700000123"],
  ["+256772000123", "+256772000123"],
  ["00451208", "00451208"],
  ["+25470000012", "account_bad_phone"],
  ["25470000012", "account_bad_phone"],
  ["07OOOOO123", "account_bad_phone"],
  ["BE68539007547035", "account_bad_iban"],
])("without providers, takes %s as %s", async (account, read) => {
  const { rows } = await outcomeOf(readBeneficiariesAlone(sourceOf(`${header}\nB-1,Any,${account}`), "KE"));
  expect(rows.map((row) => row.account || row.faults[0]?.code)).toEqual([read]);
});
