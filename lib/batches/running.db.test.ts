import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/client";
import { batches } from "@/db/schema/batches";
import { providers } from "@/db/schema/providers";
import { takeSlice } from "@/lib/desk/take-slice";
import { advanceSlice } from "@/lib/payouts/advance-slice";
import { cycleAt } from "@/lib/programmes/cycles";
import { codeOf, credited, slicesOf } from "@/testing/records";
import { runWorker, stopWorker } from "@/testing/worker";
import { createWorld, file, until, value } from "@/testing/world";
import { cancelBatch } from "./cancel-batch";
import { listPayments } from "./payments";
import { getPayment } from "./payment-history";
import { listBatches } from "./queries";
import { pauseBatch, resumeBatch } from "./running";
import { prepareScheduledBatches, scheduleBatch } from "./schedules";
import { uploadBatch } from "./upload-batch";

const dayMs = 24 * 3600 * 1000;
const numbers = (count: number) => Array.from({ length: count }, (_, at) => at + 10);

/** Runs every slice's job now, as a spare or early job would. */
async function prod(batch: { reference: string }) {
  for (const { id, turn } of await slicesOf(batch)) await advanceSlice({ sliceId: id, turn });
}

test("holds the money at approval, and sends nothing before the start time in the programme's zone", async () => {
  const world = await createWorld({ programme: { timeZone: "Africa/Nairobi" } });
  await world.register(["A,MOMO,0710000001", "D,POST,00451208"]);
  const day = new Date(Date.now() + 3 * dayMs).toISOString().slice(0, 10);
  const batch = await world.start(["A,40", "D,2"], { options: { startAt: `${day}T09:00` } });
  await prod(batch);
  expect(await world.batch(batch.reference)).toMatchObject({
    state: "scheduled",
    startAt: new Date(`${day}T06:00:00Z`),
  });
  expect(await world.balances()).toMatchObject({ held: 42_00n });
  expect(codeOf(await takeSlice(world.clerk, `${batch.reference}-S2`))).toBe("slice_withdrawn");
  value(await pauseBatch(world.approver, batch.reference));
  expect(value(await resumeBatch(world.payer, batch.reference)).status).toBe("scheduled");
  expect(await credited(world)).toEqual([]);

  await db().update(batches).set({ startAt: new Date() }).where(eq(batches.id, batch.id));
  await world.batchWhen(batch.reference, ({ paidCount }) => paidCount === 1);
  expect(await credited(world)).toEqual(["+254710000001 40.00"]);
});

test.each(["2020-01-01T09:00", "0000-01-01T09:00", "2999-01-01T09:00", "2027-02-30T09:00", "tomorrow"])(
  "refuses to start at %s",
  async (startAt) => {
    const world = await createWorld({ funds: null });
    expect(await uploadBatch(world.payer, { options: { startAt } }, file("payee_id,amount", "A,1"))).toMatchObject({
      fields: [{ field: "startAt" }],
    });
  },
);

test("sends nothing while paused, and everything once after resuming", async () => {
  const world = await createWorld({ momo: { sliceSize: 2 } });
  await world.register(numbers(6).map((n) => `P${n},MOMO,07100000${n}`));
  const batch = await world.upload(numbers(6).map((n) => `P${n},1`));
  await stopWorker();
  value(await world.approve(batch));
  value(await pauseBatch(world.payer, batch.reference));
  await prod(batch);
  expect(await credited(world)).toEqual([]);

  await runWorker();
  value(await resumeBatch(world.payer, batch.reference));
  await world.finished(batch.reference);
  expect(await credited(world)).toEqual(numbers(6).map((n) => `+2547100000${n} 1.00`));
});

test("pauses itself when too many fail, and goes on from there when a person resumes it", async () => {
  const world = await createWorld({ programme: { pauseAfterOutcomes: 4 }, momo: { sliceSize: 4 } });
  await world.register(numbers(12).map((n) => `P${n},MOMO,0710${n}0${n < 12 ? 999 : 100}`));
  const { reference } = await world.start(numbers(12).map((n) => `P${n},1`));
  expect(await world.batchWhen(reference, ({ state }) => state !== "paying")).toMatchObject({
    state: "paused",
    pausedBy: null,
    paidCount: 2,
    failedCount: 2,
  });
  await prod({ reference });
  expect(await credited(world)).toHaveLength(2);

  value(await resumeBatch(world.approver, reference));
  expect(await world.finished(reference)).toMatchObject({ state: "completed", paidCount: 10, failedCount: 2 });
});

test("does not pause at exactly the set rate, nor when nothing is left to hold back", async () => {
  const world = await createWorld({ programme: { pauseAfterOutcomes: 5 }, momo: { sliceSize: 5 } });
  await world.register(numbers(10).map((n) => `P${n},MOMO,0710${n}0${n === 10 || n > 14 ? 999 : 100}`));
  const { reference } = await world.start(numbers(10).map((n) => `P${n},1`));
  expect(await world.finished(reference)).toMatchObject({ state: "completed", paidCount: 4, failedCount: 6 });
});

test("keeps to a provider's throttle, and cancels what is waiting its turn", async () => {
  const world = await createWorld({ momo: { paymentsPerMinute: 2 } });
  await world.register(numbers(6).map((n) => `P${n},MOMO,07100000${n}`));
  const batch = await world.start(numbers(6).map((n) => `P${n},1`));
  await until(
    async () => (await slicesOf(batch)).filter(({ state, turn }) => state === "planned" && turn > 0).length === 2,
  );
  await prod(batch);
  expect(await credited(world)).toHaveLength(2);

  await db().update(providers).set({ nextSendAt: new Date() }).where(eq(providers.code, world.codes.momo));
  await prod(batch);
  expect(await credited(world)).toHaveLength(4);
  value(await cancelBatch(world.payer, batch.reference));
  expect(await world.finished(batch.reference)).toMatchObject({ state: "completed", paidCount: 4, cancelledCount: 2 });
  expect(await world.balances()).toMatchObject({ available: 996_00n, held: 0n });
});

test("sends an urgent batch's slices ahead of those that were waiting", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001", "B,MOMO,0710000002"]);
  const [usual, urgent] = [
    await world.upload(["A,1"]),
    await world.upload(["B,1"], { options: { priority: "urgent" } }),
  ];
  await stopWorker();
  for (const batch of [usual, urgent]) value(await world.approve(batch));
  const ids = [(await slicesOf(urgent))[0].id, (await slicesOf(usual))[0].id];
  const queued = await db()
    .$client`select (data ->> 'sliceId')::int as id from pgboss.job where name = 'slice.advance' and state = 'created' order by priority desc, created_on`;
  expect(queued.map(({ id }) => id).filter((id) => ids.includes(id))).toEqual(ids);
  await runWorker();
  await Promise.all([usual, urgent].map(({ reference }) => world.finished(reference)));
});

test("prepares the next cycle's batch once, for approval by someone else, until it is stopped", async () => {
  const world = await createWorld({ programme: { timeZone: "UTC" } });
  await world.register(["A,MOMO,0710000001"]);
  const cycle = (shift: number) => cycleAt({ period: "monthly", timeZone: "UTC" }, new Date(), shift);
  const before = (shift: number, days: number) => new Date(Date.parse(`${cycle(shift)}-01T00:00:01Z`) - days * dayMs);
  const inCycle = async (shift: number) => (await listBatches(world.payer, { cycle: cycle(shift) })).items;
  const first = await world.upload([`A,40,Grant ${cycle(1)}`], {
    cycle: cycle(1),
    header: "payee_id,amount,narration",
  });
  expect(codeOf(await scheduleBatch(world.both, first.reference, { daysBefore: 5 }))).toBe("schedule_needs_approval");
  value(await world.approve(first));
  value(await scheduleBatch(world.both, first.reference, { daysBefore: 5 }));

  await prepareScheduledBatches(before(2, 6));
  expect(await inCycle(2)).toEqual([]);
  await Promise.all([prepareScheduledBatches(before(2, 5)), prepareScheduledBatches(before(2, 5))]);
  expect(await inCycle(2)).toHaveLength(1);
  const next = await world.checked((await inCycle(2))[0].reference);
  expect(next).toMatchObject({ state: "awaiting_approval", totalMinor: 40_00n });
  expect(value(await getPayment(next, (await listPayments(next)).items[0].row)).narration).toBe(`Grant ${cycle(2)}`);
  expect(codeOf(await world.approve(next, world.both))).toBe("batch_own_approval");

  value(await scheduleBatch(world.payer, next.reference, { daysBefore: null }));
  await prepareScheduledBatches(before(3, 0));
  expect(await inCycle(3)).toEqual([]);
});

test("stops repeating a list that was cancelled", async () => {
  const world = await createWorld();
  await world.register(["D,POST,00451208"]);
  const { reference } = await world.start(["D,40"], { cycle: "2090-01" });
  value(await scheduleBatch(world.payer, reference, { daysBefore: 0 }));
  value(await cancelBatch(world.payer, reference));
  await world.finished(reference);
  await prepareScheduledBatches(new Date("2090-02-10"));
  expect((await listBatches(world.payer)).items).toHaveLength(1);
});
