import { expect, test } from "vitest";
import { cancelBatch } from "@/lib/batches/cancel-batch";
import { retryBatch } from "@/lib/batches/retry-batch";
import { listOpenExceptions } from "@/lib/core/exceptions";
import { recordTypedOutcomes } from "@/lib/desk/record-results";
import { takeSlice } from "@/lib/desk/take-slice";
import { createWorld, value, type World } from "@/testing/world";
import { getDashboard } from "./dashboard";

async function report(world: World, batch: string, statusByRow: Record<number, "paid" | "failed">) {
  value(await takeSlice(world.clerk, `${batch}-S1`));
  const outcomes = Object.entries(statusByRow).map(([row, status]) => ({
    reference: `${batch}-${row}`,
    status,
    reason: status === "failed" ? "Account closed" : undefined,
  }));
  value(await recordTypedOutcomes(world.clerk, `${batch}-S1`, { outcomes }));
}

async function retry(world: World, batch: string) {
  const prepared = await world.checked(value(await retryBatch(world.payer, batch)).id);
  value(await world.approve(prepared));
  return prepared.reference;
}

/** Paid, waiting and failed in the only cycle, each as a count and an amount. */
async function totals(world: World) {
  const { paid, waiting, failed } = value(await getDashboard(world.payer)).series[0].cycles[0];
  return [paid, waiting, failed].map(({ count, totalMinor }) => `${count}: ${totalMinor}`);
}

async function oneOfTwoFailed(options?: Parameters<typeof createWorld>[0]) {
  const world = await createWorld(options);
  await world.register(["A,POST,00451207", "B,POST,00451208"]);
  const { reference } = await world.start(["A,40", "B,5"], { cycle: options ? undefined : "2027-01" });
  await report(world, reference, { 2: "paid", 3: "failed" });
  return { world, reference };
}

test("counts a payment once, however often it is retried", async () => {
  const { world, reference } = await oneOfTwoFailed();
  const stillFailed = ["1: 4000", "0: 0", "1: 500"];
  expect(await totals(world)).toEqual(stillFailed);

  const cancelled = await retry(world, reference);
  expect(await totals(world)).toEqual(["1: 4000", "1: 500", "0: 0"]);
  value(await cancelBatch(world.payer, cancelled));
  await world.finished(cancelled);
  expect(await totals(world)).toEqual(stillFailed);

  const second = await retry(world, reference);
  await report(world, second, { 3: "failed" });
  expect(await totals(world)).toEqual(stillFailed);

  await report(world, await retry(world, second), { 3: "paid" });
  expect(await totals(world)).toEqual(["2: 4500", "0: 0", "0: 0"]);
  expect(value(await getDashboard(world.payer))).toMatchObject({
    funds: [{ fundedMinor: 1000_00n, paidMinor: 45_00n, heldMinor: 0n, availableMinor: 955_00n }],
    providers: [{ paid: 2, failed: 2, amounts: [{ currency: "KES", minor: 45_00n }] }],
  });
});

test("shows a late payment as paid and in suspense, and raises it only with its own ministry", async () => {
  const other = await createWorld();
  const { world, reference } = await oneOfTwoFailed();
  await retry(world, reference);
  await report(world, reference, { 3: "paid" });

  expect(await totals(world)).toEqual(["2: 4500", "1: 500", "0: 0"]);
  expect(value(await getDashboard(world.payer)).funds).toMatchObject([{ paidMinor: 45_00n, suspenseMinor: 5_00n }]);
  expect((await listOpenExceptions(world.payer)).items).toMatchObject([
    {
      kind: "paid_after_failure",
      subject: `${reference}-3`,
      rail: "desk",
      evidence: { amount: "5.00", currency: "KES" },
    },
  ]);
  for (const outsider of [other.payer, world.clerk]) expect((await listOpenExceptions(outsider)).items).toEqual([]);
});

test("keeps currencies, periods and ministries apart", async () => {
  const { world: monthly } = await oneOfTwoFailed();
  const { world: quarterly } = await oneOfTwoFailed({ programme: { period: "quarterly" } });
  await oneOfTwoFailed({ programme: { currency: "UGX" } });

  const { series } = value(await getDashboard(monthly.auditor));
  expect(series.map(({ currency, period }) => `${currency} ${period}`)).toEqual([
    "KES monthly",
    "KES quarterly",
    "UGX monthly",
  ]);
  expect(series[2].cycles).toMatchObject([{ paid: { count: 1, totalMinor: 40n } }]);
  const one = { series: [{ period: "quarterly" }], funds: [{ paidMinor: 40_00n }], providers: [{ paid: 1 }] };
  expect(value(await getDashboard(monthly.auditor, quarterly.codes.programme))).toMatchObject(one);
  expect(value(await getDashboard(quarterly.payer))).toMatchObject(one);
  expect(await getDashboard(monthly.payer, quarterly.codes.programme)).toMatchObject({ code: "programme_not_found" });
  expect(value(await getDashboard(monthly.clerk))).toEqual({ programmes: [], funds: [], series: [], providers: [] });
});

test("leaves out a batch that is not approved", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451207"]);
  await world.upload(["A,40"]);
  expect(value(await getDashboard(world.payer)).series).toEqual([]);
});
