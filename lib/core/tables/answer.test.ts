import { expect, test } from "vitest";
import { checkAnswer, columnsFrom, maskNumbers } from "./answer";
import type { Question } from "./reading";

const sheets: Question = { kind: "sheet", options: ["May", "June"].map((value) => ({ value, preview: [] })) };
const columns: Question = {
  kind: "columns",
  headers: ["Staff", "Net", ""],
  preview: [],
  columns: ["payee_id", "amount", "narration"].map((name) => ({
    name,
    required: name !== "narration",
    header: undefined,
  })),
};

test("takes only an answer that the open question offers", () => {
  expect(checkAnswer(sheets, { sheet: "June" })).toEqual({ ok: true, value: { sheet: "June" } });
  for (const input of [{}, { sheet: "July" }]) {
    expect(checkAnswer(sheets, input)).toMatchObject({ fields: [{ field: "sheet", code: "one_of" }] });
  }
  expect(checkAnswer(sheets, { sheet: "June", decimal: "comma" })).toMatchObject({ code: "question_closed" });
  expect(checkAnswer(undefined, { sheet: "June" })).toMatchObject({ code: "question_closed" });
});

test.each([
  [{ payee_id: "Staff" }, "column_not_chosen"],
  [{ payee_id: "Staff", amount: "Gross" }, "column_not_chosen"],
  [{ payee_id: "Staff", amount: "Staff" }, "column_shared"],
])("refuses the columns %j", (chosen, code) => {
  expect(checkAnswer(columns, { columns: chosen })).toMatchObject({ fields: [{ field: "columns.amount", code }] });
});

test("refuses to leave out a column that would be read all the same", () => {
  const question = { ...columns, columns: [{ name: "narration", required: false, header: "Net" }] };
  expect(checkAnswer(question, { columns: {} })).toMatchObject({ fields: [{ code: "column_always_read" }] });
});

test("reads columns from a parameter, with commas and colons in their headers", () => {
  expect(columnsFrom("amount:Pay, net of tax, payee_id:No: staff")).toEqual({
    amount: "Pay, net of tax",
    payee_id: "No: staff",
  });
  for (const text of ["Net pay", "amount:", "amount:Net,amount:Gross"]) expect(columnsFrom(text)).toBeUndefined();
});

test.each([
  ["0712345678", "••••5678"],
  ["+254 (712) 345-678", "+••••5678"],
  ["BE68 5390 0754 7034", "BE••••7034"],
  ["٠٧١٢٣٤٥٦٧٨", "••••٥٦٧٨"],
  ["1 500.00", "1 500.00"],
])("shows %s in a preview as %s", (cell, shown) => {
  expect(maskNumbers(cell)).toBe(shown);
});
