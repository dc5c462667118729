import { expect, test } from "vitest";
import { applySetup } from "@/lib/setup/apply-setup";
import { codeOf, credited } from "@/testing/records";
import { createWorld, value } from "@/testing/world";
import { recheckBatch } from "./recheck-batch";
import { reviewOf } from "./review";
import { sendBatchBack } from "./send-back";

const twoFrom100 = { programme: { approvals: [{ from: "100", approvers: 2 }] } };

test("needs as many distinct approvers as its total's threshold asks, and holds nothing until the last", async () => {
  const world = await createWorld(twoFrom100);
  await world.register(["A,POST,00451208", "B,POST,00451209"]);
  expect(value(await world.approve(await world.upload(["B,99.99"])))).toMatchObject({ status: "paying" });

  const batch = await world.upload(["A,100"]);
  const twice = await Promise.all([world.approve(batch), world.approve(batch)]);
  expect(twice.map(codeOf).sort()).toEqual(["batch_already_approved", "ok"]);
  expect(await world.balances()).toMatchObject({ held: 99_99n });
  expect(value(await world.approve(batch, world.secondApprover))).toMatchObject({ status: "paying", approvals: 2 });
  expect(await world.balances()).toMatchObject({ held: 199_99n });
});

test("voids earlier approvals when a batch is sent back", async () => {
  const world = await createWorld(twoFrom100);
  await world.register(["A,MOMO,0710000001"]);
  const batch = await world.upload(["A,100"]);
  const { reference } = batch;
  value(await world.approve(batch));
  expect(codeOf(await sendBatchBack(world.payer, reference, { reason: "No" }))).toBe("forbidden");
  expect(await sendBatchBack(world.secondApprover, reference, { reason: " " })).toMatchObject({
    fields: [{ field: "reason" }],
  });
  value(await sendBatchBack(world.secondApprover, reference, { reason: "Wrong month" }));
  expect(await world.batch(reference)).toMatchObject({
    state: "needs_fixing",
    digest: null,
    sentBack: { reason: "Wrong month" },
  });

  value(await recheckBatch(world.payer, reference));
  const again = await world.checked(reference);
  expect(codeOf(await world.approve(batch, world.secondApprover))).toBe("batch_changed");
  expect(value(await world.approve(again, world.secondApprover))).toMatchObject({
    status: "awaiting_approval",
    approvals: 1,
  });
  expect(await credited(world)).toEqual([]);
});

test("tells the approver exactly what is unusual", async () => {
  const world = await createWorld();
  await world.register(["A", "B", "C", "D", "OLD", "NEW"].map((payee, at) => `${payee},MOMO,071000000${at}`));
  await world.finished((await world.start(["OLD,10"], { cycle: "2026-11" })).reference);
  const december = await world.start(["A,10", "B,10", "C,10", "D,10"], { cycle: "2026-12" });
  await world.finished(december.reference);
  await world.register(["B,MOMO,0710000099", "TWIN,MOMO,0710000002"]);

  const batch = await world.upload(["A,10", "B,10", "C,10", "D,31", "OLD,0.99", "NEW,10"]);
  const only = (...payees) => ({ count: payees.length, first: payees.map((payeeId) => ({ payeeId })) });
  expect(await reviewOf(batch)).toMatchObject({
    lastCycle: { label: "2026-12", count: 4, totalMinor: "4000" },
    sameContent: [],
    newPayees: only("NEW"),
    changedAccounts: only("B"),
    sharedAccounts: only("C"),
    outliers: only("D", "OLD"),
  });
  await world.register(["TWIN2,MOMO,0710000000"]);
  expect((await reviewOf(await world.batch(batch.reference))).sharedAccounts).toMatchObject(only("A", "C"));

  const repeat = await world.upload(["D,10.00", "C,10", "B,10", "A,10"], { cycle: "2027-02" });
  expect((await reviewOf(repeat)).sameContent).toMatchObject([{ reference: december.reference, cycle: "2026-12" }]);
});

test("warns of a corrected file that would pay a cycle's payees again, of a split, and of who is missing", async () => {
  const world = await createWorld({ programme: { severalPerCycle: true } });
  await world.register(["A", "B", "C"].map((payee, at) => `${payee},POST,0045120${at}`));
  await world.start(["A,10", "B,10", "C,10"], { cycle: "2026-12" });
  await world.start(["A,10"]);
  expect(await reviewOf(await world.upload(["A,10", "B,10"]))).toMatchObject({
    paidThisCycle: { count: 1, first: [{ payeeId: "A" }] },
    restOfCycleMinor: "1000",
    absentPayees: 1,
  });
});

test("lets its one approver release a batch whose threshold has come down", async () => {
  const world = await createWorld(twoFrom100);
  await world.register(["A,POST,00451208"]);
  const batch = await world.upload(["A,100"]);
  value(await world.approve(batch));
  value(await applySetup(world.admin, { programmes: [{ ...world.setup.programmes[0], approvals: [] }] }));
  expect(value(await world.approve(batch))).toMatchObject({ status: "paying", approvals: 1 });
});
