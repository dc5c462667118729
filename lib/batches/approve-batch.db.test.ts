import { expect, test } from "vitest";
import { codeOf, auditOf, credited, race, slicesOf } from "@/testing/records";
import { runWorker, stopWorker } from "@/testing/worker";
import { createWorld, file, value } from "@/testing/world";
import { editBeneficiary } from "@/lib/beneficiaries/edit-beneficiary";
import { approveBatch } from "./approve-batch";
import { listPayments } from "./payments";
import { replaceBatchFile } from "./upload-batch";

test("refuses the digest of a file that has since been replaced", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);
  const seen = await world.upload(["A,40"]);
  value(await replaceBatchFile(world.payer, seen.reference, file("payee_id,amount", "A,400")));
  await world.checked(seen.reference);

  expect(codeOf(await world.approve(seen))).toBe("batch_changed");
  expect(await world.balances()).toMatchObject({ available: 1000_00n, held: 0n });
});

test("checks a batch again, under a new digest, when an account changed before approval", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);
  const seen = await world.upload(["A,40"]);
  await world.register(["A,MOMO,0710000002"]);

  expect(codeOf(await world.approve(seen))).toBe("batch_accounts_changed");
  const rechecked = await world.checked(seen.reference);
  expect(codeOf(await world.approve(seen))).toBe("batch_changed");
  value(await world.approve(rechecked));
  await world.finished(seen.reference);
  expect(await credited(world)).toEqual(["+254710000002 40.00"]);
});

test("pays nothing to a payee whose account changed, or who was deactivated, after approval", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001", "B,MOMO,0710000002", "C,MOMO,0710000003"]);
  const batch = await world.upload(["A,40", "B,55", "C,5"]);
  await stopWorker();
  value(await world.approve(batch));
  const [a, b] = (await listPayments(batch)).items.map(({ beneficiaryId }) => Number(beneficiaryId));
  value(await editBeneficiary(world.payer, a, { version: 1, account: "0710000004" }));
  value(await editBeneficiary(world.payer, b, { version: 1, active: false }));
  await runWorker();

  expect((await listPayments(await world.finished(batch.reference))).items).toMatchObject([
    { status: "failed", reason: "account_changed", sent: false },
    { status: "failed", reason: "payee_inactive", sent: false },
    { status: "paid" },
  ]);
  expect(await credited(world)).toEqual(["+254710000003 5.00"]);
  expect(await world.balances()).toMatchObject({ available: 995_00n, held: 0n, paid: 5_00n });
});

test("lets only one of two batches racing for a balance have it", async () => {
  const world = await createWorld({ funds: "100" });
  await world.register(["A,MOMO,0710000001", "B,MOMO,0710000002"]);
  const [first, second] = await Promise.all([world.upload(["A,60"]), world.upload(["B,70"])]);

  // Both have seen enough money by the time they reach the accounts.
  const results = await race(
    "select from ledger_accounts for no key update",
    () => world.approve(first),
    () => world.approve(second, world.secondApprover),
  );

  expect(results.map(codeOf)).toEqual(["ok", "funds_short"]);
  await world.finished(first.reference);
  expect(await world.batch(second.reference)).toMatchObject({ state: "awaiting_approval" });
  expect(await slicesOf(second)).toEqual([]);
  expect(await credited(world)).toEqual(["+254710000001 60.00"]);
  expect(await world.balances()).toMatchObject({ available: 40_00n, held: 0n, paid: 60_00n });
});

test.each([
  { who: "one approver clicks twice with a request key", key: "click", second: "approver", then: "ok" },
  { who: "one approver clicks twice without one", key: undefined, second: "approver", then: "batch_wrong_state" },
  { who: "two approvers click together", key: "click", second: "secondApprover", then: "batch_wrong_state" },
] as const)("holds and pays once when $who", async ({ key, second, then }) => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);
  const batch = await world.upload(["A,40"]);
  const click = (actor: typeof world.approver) => () =>
    approveBatch(actor, batch.reference, { digest: batch.digest }, key);

  const results = await race("select from batches for no key update", click(world.approver), click(world[second]));

  expect(results.map(codeOf)).toEqual(["ok", then]);
  await world.finished(batch.reference);
  expect(await credited(world)).toEqual(["+254710000001 40.00"]);
  expect(await world.balances()).toMatchObject({ available: 960_00n, held: 0n, paid: 40_00n });
  expect((await auditOf(batch, "batch.approve")).filter(({ outcome }) => outcome === "ok")).toHaveLength(1);
});

test("refuses a request key that was used for another batch", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208", "B,POST,00451209"]);
  const [first, second] = await Promise.all([world.upload(["A,40"]), world.upload(["B,55"])]);

  value(await approveBatch(world.approver, first.reference, { digest: first.digest }, "key"));
  const reused = await approveBatch(world.approver, second.reference, { digest: second.digest }, "key");

  expect(codeOf(reused)).toBe("request_key_reused");
  expect(await world.balances()).toMatchObject({ held: 40_00n });
});

test("keeps an approval in the batch's history, however its reference was padded", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208"]);
  const batch = await world.upload(["A,40"]);

  value(await approveBatch(world.approver, ` ${batch.reference}\t`, { digest: batch.digest }));

  expect(await auditOf(batch, "batch.approve")).toMatchObject([{ actor: world.approver.key, outcome: "ok" }]);
});
