import { expect, test } from "vitest";
import { judge, type Evidence } from "./judge";

const credit = {
  reference: "B-1",
  account: "A",
  amount: "10.5",
  currency: "KES",
  transactionReference: "T",
  batchId: "M",
};
const payment = { payee_id: "P", amount: "10.50", status: "paid", reference: "B-1", provider_reference: "T" };
const sound: Evidence = {
  payees: [{ id: "P", account: "A", amount: "10.50" }],
  credits: [credit],
  payments: [payment],
  queued: new Set(),
  paidBalance: "10.50",
};
const unpaid = (status: string) => ({ payments: [{ ...payment, status }], paidBalance: "0.00" });
const wrongCredit = "paid without exactly one right credit";

test.each<[string, Partial<Evidence>, string[]]>([
  ["a payment with its one credit", {}, []],
  ["a pending payment that a person has", { ...unpaid("pending"), queued: new Set(["B-1"]) }, []],
  ["a pending payment that nobody has", unpaid("pending"), ["neither final nor in a person's queue"]],
  ["a failed payment with a credit", unpaid("failed"), ["failed but credited"]],
  ["a second credit", { credits: [credit, credit] }, ["credited twice", wrongCredit]],
  ["a missing credit", { credits: [] }, [wrongCredit]],
  ["a credit of another amount", { credits: [{ ...credit, amount: "10.05" }] }, [wrongCredit]],
  ["a credit to another account", { credits: [{ ...credit, account: "Z" }] }, [wrongCredit]],
  ["a lost payment", { payments: [], paidBalance: "0" }, ["in no batch", "credited for no payment"]],
  ["a wrong balance", { paidBalance: "21.00" }, ["paid balance differs from the payments"]],
])("judges %s", (_, change, rules) => {
  expect([...judge({ ...sound, ...change }).keys()]).toEqual(rules);
});
