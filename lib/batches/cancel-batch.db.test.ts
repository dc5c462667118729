import { expect, test, vi } from "vitest";
import { db } from "@/db/client";
import { takeSlice } from "@/lib/desk/take-slice";
import { advanceSlice } from "@/lib/payouts/advance-slice";
import { codeOf, credited, race, reportAtDesk, slicesOf, waitingForLocks, whileLocked } from "@/testing/records";
import { runWorker, stopWorker } from "@/testing/worker";
import { createWorld, value } from "@/testing/world";
import { cancelBatch } from "./cancel-batch";
import { recheckBatch } from "./recheck-batch";

/** Approved, with the worker stopped before any slice could leave. */
async function unsentBatch(rows = ["A,40"]) {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001", "B,POST,00451208"]);
  const batch = await world.upload(rows);
  await stopWorker();
  value(await world.approve(batch));
  const [{ id: sliceId, turn }] = await slicesOf(batch);
  const cancel = () => cancelBatch(world.payer, batch.reference).then(codeOf);
  return { world, batch, cancel, send: () => advanceSlice({ sliceId, turn }).then(() => "ran") };
}

test("releases all the money and the payees when cancelled before sending", async () => {
  const { world, batch, cancel } = await unsentBatch(["A,40", "B,55"]);

  expect(await cancel()).toBe("ok");
  expect(codeOf(await takeSlice(world.clerk, `${batch.reference}-S2`))).toBe("slice_withdrawn");
  await runWorker();

  expect(await world.finished(batch.reference)).toMatchObject({ state: "cancelled", cancelledMinor: 95_00n });
  expect(await world.balances()).toMatchObject({ available: 1000_00n, held: 0n });
  expect(world.provider.report().correlationIds).toEqual([]);
  expect(await world.upload(["A,40", "B,55"])).toMatchObject({ state: "awaiting_approval" });
});

test("cancels only what a clerk has not taken", async () => {
  const world = await createWorld({ post: { sliceSize: 1 } });
  await world.register(["A,POST,00451208", "B,POST,00451209"]);
  const batch = await world.start(["A,40", "B,55"]);
  value(await takeSlice(world.clerk, `${batch.reference}-S1`));

  value(await cancelBatch(world.payer, batch.reference));
  await world.batchWhen(batch.reference, ({ cancelledCount }) => cancelledCount === 1);

  expect(await world.balances()).toMatchObject({ available: 960_00n, held: 40_00n });
  expect(codeOf(await cancelBatch(world.payer, batch.reference))).toBe("batch_already_sent");
  await reportAtDesk(world, batch, { 2: "paid" });
  expect(await world.batch(batch.reference)).toMatchObject({ state: "completed", paidMinor: 40_00n });
});

test("sends nothing when a cancel wins the race with a send", async () => {
  const { world, batch, cancel, send } = await unsentBatch();

  expect(await race("lock table audit_rows in share mode", cancel, send)).toEqual(["ok", "ran"]);

  expect(await world.batch(batch.reference)).toMatchObject({ state: "cancelled" });
  expect(world.provider.report().correlationIds).toEqual([]);
  expect(await world.balances()).toMatchObject({ available: 1000_00n, held: 0n });
});

test("refuses the cancel when a send wins the race", async () => {
  const { world, batch, cancel, send } = await unsentBatch();

  expect(await race("lock table audit_rows in share mode", send, cancel)).toEqual(["ran", "batch_already_sent"]);
  await runWorker();

  expect(await world.finished(batch.reference)).toMatchObject({ state: "completed", cancelAsked: false });
  expect(await credited(world)).toEqual(["+254710000001 40.00"]);
});

test("does not deadlock when a second cancel meets the slice that the first withdrew", async () => {
  const { world, cancel, send } = await unsentBatch();
  await cancel();
  const transactions = vi.spyOn(db(), "transaction");

  await race("lock table audit_rows in share mode", send, cancel);

  // The lock's, the job's and the cancel's. One that was ended to break a deadlock would have been run again.
  expect(transactions).toHaveBeenCalledTimes(3);
  transactions.mockRestore();
  expect(await world.balances()).toMatchObject({ available: 1000_00n, held: 0n });
});

test("cancels without waiting for a check that is under way, and frees the payees", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);
  const { reference } = await world.upload(["A,40"]);

  await whileLocked("lock table file_chunks", async () => {
    value(await recheckBatch(world.payer, reference));
    await waitingForLocks(1);
    value(await cancelBatch(world.payer, reference));
  });

  expect(await world.upload(["A,40"])).toMatchObject({ state: "awaiting_approval" });
  expect(await world.batch(reference)).toMatchObject({ state: "cancelled", digest: null });
});
