import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/client";
import { programmes } from "@/db/schema/programmes";
import { listPayments } from "@/lib/batches/payments";
import { retryBatch } from "@/lib/batches/retry-batch";
import { codeOf, credited, exceptionsOf, reportAtDesk } from "@/testing/records";
import { runWorker, stopWorker } from "@/testing/worker";
import { createWorld, value } from "@/testing/world";

const header = "payee_id,amount,instruction_id";

/** The desk has failed A and B, who have since been given wallets. */
async function failedAtDesk({ severalPerCycle = false } = {}) {
  const world = await createWorld();
  await db().update(programmes).set({ severalPerCycle }).where(eq(programmes.code, world.codes.programme));
  await world.register(["A,POST,00451208", "B,POST,00451209"]);
  const batch = await world.start(["A,40,I-1", "B,55,I-2"], { header });
  await reportAtDesk(world, batch, { 2: "failed", 3: "failed" });
  await world.register(["A,MOMO,0710000001", "B,MOMO,0710000002"]);
  const retry = async () => world.checked(value(await retryBatch(world.payer, batch.reference)).id);
  return { world, batch, retry };
}

test("posts a late payment against suspense, opens an exception, and pays that payee no more", async () => {
  const { world, batch } = await failedAtDesk();

  await reportAtDesk(world, batch, { 2: "paid", 3: "paid" });
  await reportAtDesk(world, batch, { 2: "paid" });

  expect(await world.balances()).toMatchObject({ available: 1000_00n, held: 0n, suspense: -95_00n, paid: 95_00n });
  expect(await world.batch(batch.reference)).toMatchObject({ paidCount: 2, failedCount: 0, failedMinor: 0n });
  expect((await exceptionsOf(world)).map(({ kind, subject }) => `${kind} ${subject}`).sort()).toEqual([
    `paid_after_failure ${batch.reference}-2`,
    `paid_after_failure ${batch.reference}-3`,
  ]);
  expect(codeOf(await retryBatch(world.payer, batch.reference))).toBe("retry_nothing_failed");
  expect(await world.problems(await world.upload(["A,40"]))).toMatchObject([{ code: "payee_already_paid" }]);
});

test("takes a late payment out of a retry that is not approved, and cancels a retry left empty", async () => {
  const { world, batch, retry } = await failedAtDesk();
  const seen = await retry();

  await reportAtDesk(world, batch, { 2: "paid" });
  expect(await world.checked(seen.reference)).toMatchObject({ count: 1, totalMinor: 55_00n });
  expect(codeOf(await world.approve(seen))).toBe("batch_changed");

  await reportAtDesk(world, batch, { 3: "paid" });
  expect(await world.checked(seen.reference)).toMatchObject({ state: "cancelled", count: 0 });
  expect(await credited(world)).toEqual([]);
});

test.each([
  { attempt: "retry", severalPerCycle: false },
  { attempt: "retry", severalPerCycle: true },
  { attempt: "new file", severalPerCycle: false },
  { attempt: "new file", severalPerCycle: true },
])(
  "does not send a late payment's approved $attempt (several per cycle: $severalPerCycle)",
  async ({ attempt, severalPerCycle }) => {
    const { world, batch, retry } = await failedAtDesk({ severalPerCycle });
    const again = await (attempt === "retry" ? retry() : world.upload(["A,40,I-1", "B,55,I-2"], { header }));
    await stopWorker();
    value(await world.approve(again));

    await reportAtDesk(world, batch, { 2: "paid" });
    await runWorker();

    expect((await listPayments(await world.finished(again.reference))).items).toMatchObject([
      { status: "cancelled", reason: "already_paid" },
      { status: "paid" },
    ]);
    expect(await credited(world)).toEqual(["+254710000002 55.00"]);
    expect(await world.balances()).toMatchObject({ available: 945_00n, held: 0n, suspense: -40_00n, paid: 95_00n });
  },
);

test("keeps a paid payment paid when it is later called failed, and tells a person", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208"]);
  const batch = await world.start(["A,40"]);
  await reportAtDesk(world, batch, { 2: "paid" });

  await reportAtDesk(world, batch, { 2: "failed" });

  expect(await world.balances()).toMatchObject({ available: 960_00n, paid: 40_00n });
  expect(await exceptionsOf(world)).toMatchObject([{ kind: "failed_after_payment" }]);
  expect(codeOf(await retryBatch(world.payer, batch.reference))).toBe("retry_nothing_failed");
});
