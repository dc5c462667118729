import { expect, test } from "vitest";
import { outcomeOf, sourceOf } from "@/testing/tables";
import { readResults, resultQuestion } from "./files";

const read = async (file: string) => (await outcomeOf(readResults(sourceOf(file), "KES"))).rows;

test("reads a result's amount exactly, so that a cent's difference shows", async () => {
  const rows = await read("reference,status,amount\nP-1,paid,310.7\nP-2,paid,310.69\nP-3,paid,310.71");
  expect(rows.map(({ amountMinor }) => amountMinor)).toEqual([31070n, 31069n, 31071n]);
});

test("reads a result file in French, whose total adds up the paid rows or all", async () => {
  for (const total of ["1 310,70", "1 315,70"]) {
    expect(
      await read(`Référence;Statut;Montant;Motif\nP-1;Payé;1 310,70;\nP-2;Rejeté;5;Compte clos\nTotal;;${total};`),
    ).toMatchObject([
      { status: "paid", amountMinor: 131070n, faults: [] },
      { status: "failed", amountMinor: undefined, reason: "Compte clos", faults: [] },
    ]);
  }
});

test("refuses a doubtful status, and another currency", async () => {
  const rows = await read("reference,status,amount,currency\nP-1,paid?,1,KES\nP-2,paid,1,USD");
  expect(rows.map(({ faults }) => faults[0]?.code)).toEqual(["result_bad_status", "currency_differs"]);
});

test("shows both readings of an ambiguous amount", async () => {
  const preview = (amount: string) => [
    ["reference", "amount", "→ KES"],
    ["P-1", "7.000", amount],
  ];
  expect(await resultQuestion(sourceOf("reference,status,amount\nP-1,paid,7.000"), "KES")).toEqual({
    kind: "decimal",
    options: [
      { value: "point", preview: preview("7.00") },
      { value: "comma", preview: preview("7000.00") },
    ],
  });
});
