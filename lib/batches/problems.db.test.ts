import { expect, test } from "vitest";
import { db } from "@/db/client";
import { rememberReading } from "@/lib/programmes/readings";
import { applySetup } from "@/lib/setup/apply-setup";
import { codeOf, credited } from "@/testing/records";
import { workbookOf, zipOf } from "@/testing/workbooks";
import { createWorld, file, value } from "@/testing/world";
import { changeBatchOptions } from "./batch-options";
import { leaveOutFaultyRows, leftOutSubject } from "./leave-out";
import { recheckBatch } from "./recheck-batch";
import { preparePayment } from "./single-payment";
import { replaceBatchFile, uploadBatch } from "./upload-batch";

const wallets = ["A,MOMO,0710000001", "B,MOMO,0710000002", "C,MOMO,0710000003"];
const places = (problems) => problems.map(({ row, code }) => `${row} ${code}`);

test("pays the sound rows once a payer leaves the faulty ones out, and keeps why", async () => {
  const world = await createWorld();
  await world.register(wallets);
  const { reference } = await world.upload(["A,40", "NOBODY,0", "B,1.0005"]);
  expect(codeOf(await leaveOutFaultyRows(world.both, reference, { rows: 1 }))).toBe("batch_changed");
  expect(codeOf(await leaveOutFaultyRows(world.approver, reference, { rows: 2 }))).toBe("forbidden");
  value(await leaveOutFaultyRows(world.both, reference, { rows: 2 }));

  const batch = await world.checked(reference);
  expect(batch).toMatchObject({ state: "awaiting_approval", count: 1, leftOutCount: 2, problemCount: 0 });
  expect(places(await world.problems({ reference: leftOutSubject(batch) }))).toEqual([
    "3 amount_not_positive",
    "3 payee_unknown",
    "4 amount_too_precise",
  ]);
  expect(codeOf(await world.approve(batch, world.both))).toBe("batch_own_approval");
  value(await world.approve(batch));
  await world.finished(reference);
  expect(await credited(world)).toEqual(["+254710000001 40.00"]);
});

test("takes left-out rows back when the file is checked again or replaced", async () => {
  const world = await createWorld();
  await world.register(wallets);
  const { reference } = await world.upload(["A,40", "D,5", "E,6"]);
  value(await leaveOutFaultyRows(world.payer, reference, { rows: 2 }));
  await world.checked(reference);
  await world.register(["D,MOMO,0710000004"]);
  value(await recheckBatch(world.payer, reference));
  expect(await world.checked(reference)).toMatchObject({ leftOutCount: 0, problemCount: 1 });

  value(await leaveOutFaultyRows(world.payer, reference, { rows: 1 }));
  await world.checked(reference);
  value(await replaceBatchFile(world.payer, reference, file("payee_id,amount", "A,1", "B,2", "C,3")));
  expect(await world.checked(reference)).toMatchObject({ count: 3, leftOutCount: 0 });
});

test.each([
  ["a payee twice", ["A,40", "B,5", "A,41"], {}, "batch_must_be_fixed"],
  ["a wrong totals row", ["A,40", "B,5", "Total,46"], {}, "batch_must_be_fixed"],
  ["a wrong declared total", ["A,40", "X,5"], { declaredTotal: "40" }, "batch_must_be_fixed"],
  ["nothing but faulty rows", ["X,40", "Y,5"], {}, "batch_nothing_left"],
])("will not leave rows out of a file with %s", async (_name, rows, options, code) => {
  const world = await createWorld();
  await world.register(wallets);
  const { reference } = await world.upload(rows, { options });
  expect(codeOf(await leaveOutFaultyRows(world.payer, reference, { rows: 1 }))).toBe(code);
});

test("holds a batch until its declared count and total match, and never pays its totals row", async () => {
  const world = await createWorld();
  await world.register(wallets);
  const batch = await world.upload(["A,40", "B,55", "Total,95"], {
    options: { declaredCount: 3, declaredTotal: "95.01" },
  });
  expect((await world.problems(batch)).map(({ code }) => code).sort()).toEqual([
    "declared_count_differs",
    "declared_total_differs",
  ]);
  value(await changeBatchOptions(world.payer, batch.reference, { declaredCount: 2, declaredTotal: "95" }));
  expect(await world.checked(batch.reference)).toMatchObject({
    state: "awaiting_approval",
    count: 2,
    totalMinor: 95_00n,
  });
});

test("reads a decimal comma the same in the check and at the provider", async () => {
  const world = await createWorld();
  await world.register(["B-006,MOMO,0710000006"]);
  const batch = await world.start(["B-006;62,45"], { header: "id;amount" });
  expect(batch.totalMinor).toBe(62_45n);
  await world.finished(batch.reference);
  expect(await credited(world)).toEqual(["+254710000006 62.45"]);
});

test("refuses a payment above the ceiling, also one that was checked before it came down", async () => {
  const world = await createWorld({ programme: { ceiling: "50" } });
  await world.register(wallets);
  expect(places(await world.problems(await world.upload(["A,50", "B,50.01"])))).toEqual(["3 amount_above_ceiling"]);

  const batch = await world.upload(["C,50"]);
  value(await applySetup(world.admin, { programmes: [{ ...world.setup.programmes[0], ceiling: "49" }] }));
  expect(codeOf(await world.approve(batch))).toBe("batch_above_ceiling");
  expect(places(await world.problems(await world.checked(batch.reference)))).toEqual(["2 amount_above_ceiling"]);
});

test("holds a single payment to the same rules as a file", async () => {
  const world = await createWorld();
  await world.register(wallets);
  const pay = (changes = {}) =>
    preparePayment(world.both, { cycle: "2027-01", payeeId: "A", amount: "12.50", ...changes });
  expect(await pay({ amount: "12.505" })).toMatchObject({ fields: [{ field: "amount", code: "amount_too_precise" }] });

  const payment = await world.checked(value(await pay()).id);
  expect(codeOf(await world.approve(payment, world.both))).toBe("batch_own_approval");
  value(await world.approve(payment));
  const again = await world.checked(value(await pay()).id);
  expect(await world.problems(again)).toMatchObject([
    { code: "payee_already_paid", params: { payment: `${payment.reference}-1` } },
  ]);
  await world.finished(payment.reference);
  expect(await credited(world)).toEqual(["+254710000001 12.50"]);
});

test("asks the provider about each account first, where the programme wants that", async () => {
  const world = await createWorld({ programme: { precheckAccounts: true } });
  await world.register([...wallets, "SHUT,MOMO,0710000999", "DESK,POST,00451208"]);
  const batch = await world.upload(["A,1", "SHUT,2", "DESK,3"]);
  expect(places(await world.problems(batch))).toEqual(["3 account_closed"]);
  value(await leaveOutFaultyRows(world.payer, batch.reference, { rows: 1 }));
  expect(await world.checked(batch.reference)).toMatchObject({
    state: "awaiting_approval",
    count: 2,
    uncheckedAccounts: 0,
  });

  await world.provider.stop();
  expect(await world.upload(["B,1", "SHUT,2"])).toMatchObject({ state: "awaiting_approval", uncheckedAccounts: 2 });
});

test("does not take a typed 7.000 for seven", async () => {
  const world = await createWorld();
  expect(await preparePayment(world.payer, { payeeId: "A", amount: "7.000" })).toMatchObject({
    fields: [{ code: "amount_too_precise" }],
  });
});

test("reads a file the same way after the programme's remembered answer has changed", async () => {
  const world = await createWorld();
  await world.register(wallets);
  const { programmeId } = await world.upload(["B,1"]);
  await rememberReading(db(), programmeId, "batch", { decimal: "comma" });
  const { reference } = await world.upload(["A,7.000"]);
  await rememberReading(db(), programmeId, "batch", { decimal: "point" });
  value(await recheckBatch(world.payer, reference));
  expect(await world.checked(reference)).toMatchObject({ totalMinor: 7000_00n });
});

test("does not pay a row that a workbook hides", async () => {
  const world = await createWorld();
  await world.register(wallets);
  const row = (cells: string[], hidden = 0) =>
    `<row hidden="${hidden}">${cells.map((text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`).join("")}</row>`;
  const body = [await zipOf(workbookOf(row(["payee_id", "amount"]) + row(["A", "1"], 1) + row(["B", "2"])))];
  const batch = await world.checked(value(await uploadBatch(world.payer, {}, { body })).id);
  expect(places(await world.problems(batch))).toEqual(["2 row_hidden"]);
});
