import { Decimal } from "decimal.js";
import { sql } from "drizzle-orm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { arrayOf, db, query } from "@/db/client";
import { codeOf, credited, reportAtDesk } from "@/testing/records";
import { createWorld, textOf, value } from "@/testing/world";
import { exportPayments } from "./payments";
import { retryBatch } from "./retry-batch";

const fees = [{ currency: "KES", fixed: "1", percent: "1.5" }];
const combining = { severalPerCycle: true, combinePayments: true };

test("rounds a percentage fee half to even, exactly", async () => {
  const Exact = Decimal.clone({ precision: 50 });
  const percent = fc.oneof(
    fc.constantFrom("0.5", "1.5", "2.5", "50"),
    fc.integer({ min: 0, max: 1_000_000 }).map((n) => new Exact(n).div(10_000).toFixed()),
  );
  const amount = fc.oneof(
    fc.bigInt(1n, 10n ** 16n),
    fc.bigInt(1n, 500n).map((n) => n * 20n),
  );
  const cases = fc.sample(fc.tuple(amount, percent), { seed: 3, numRuns: 3000 });
  const found = await query<{ fee: string }>(
    db(),
    sql`select fee_minor(amount, 7, percent::numeric) as fee
        from unnest(${arrayOf(
          cases.map(([minor]) => minor),
          "bigint",
        )}, ${arrayOf(
          cases.map(([, rate]) => rate),
          "text",
        )}) cases (amount, percent)`,
  );
  expect(found.map(({ fee }) => fee)).toEqual(
    cases.map(([minor, rate]) =>
      new Exact(String(minor)).mul(rate).div(100).toDecimalPlaces(0, Decimal.ROUND_HALF_EVEN).add(7).toFixed(),
    ),
  );
});

test("holds fees with the batch, books those of paid payments apart, and releases the rest", async () => {
  const world = await createWorld({ momo: { fees } });
  await world.register(["A,MOMO,0710000001", "SHUT,MOMO,0710000999", "D,POST,00451208"]);
  const batch = await world.start(["A,100", "SHUT,200", "D,50"]);
  expect(batch).toMatchObject({ totalMinor: 350_00n, feeMinor: 6_50n });
  await world.batchWhen(batch.reference, ({ failedCount }) => failedCount === 1);
  expect(await world.balances()).toMatchObject({ available: 847_50n, held: 50_00n, paid: 100_00n, fees: 2_50n });
  expect(await credited(world)).toEqual(["+254710000001 100.00"]);
});

test("refuses a batch whose fees would overdraw the programme", async () => {
  const world = await createWorld({ momo: { fees } });
  await world.register(["A,MOMO,0710000001"]);
  expect(codeOf(await world.approve(await world.upload(["A,990"])))).toBe("funds_short");
});

test("pays a payee several times in a cycle where the programme allows it, but not for a row pasted twice", async () => {
  const world = await createWorld({ programme: { severalPerCycle: true } });
  await world.register(["A,MOMO,0710000001"]);
  expect(await world.problems(await world.upload(["A,10", "A,20", "A,10"]))).toMatchObject([
    { row: 4, code: "row_repeated", params: { firstRow: 2 } },
  ]);
  await world.finished((await world.start(["A,10", "A,20"])).reference);
  await world.finished((await world.start(["A,5"])).reference);
  expect(await credited(world)).toEqual(["10.00", "20.00", "5.00"].map((amount) => `+254710000001 ${amount}`));
});

test("combines a payee's rows into one transfer with one fee, and still reports each row", async () => {
  const world = await createWorld({ programme: combining, momo: { fees, sliceSize: 1 } });
  await world.register(["A,MOMO,0710000001", "SHUT,MOMO,0710000999"]);
  const { reference } = await world.start(["A,60", "SHUT,1", "A,40", "SHUT,2"]);
  expect(await world.finished(reference)).toMatchObject({
    paidCount: 2,
    paidMinor: 100_00n,
    failedCount: 2,
    failedMinor: 3_00n,
  });
  expect(await credited(world)).toEqual(["+254710000001 100.00"]);
  expect(await world.balances()).toMatchObject({ held: 0n, paid: 100_00n, fees: 2_50n });
  const rows = (await textOf(value(await exportPayments(world.payer, reference, "plain")).body))
    .trim()
    .split("\n")
    .slice(1);
  expect(rows.map((row) => row.split(",")).map((cells) => [cells[0], cells[3], cells[5], cells[8]].join(" "))).toEqual([
    `2 60.00 paid ${reference}-2`,
    `3 1.00 failed ${reference}-3`,
    `4 40.00 paid ${reference}-2`,
    `5 2.00 failed ${reference}-3`,
  ]);
  expect(await world.checked(value(await retryBatch(world.payer, reference)).id)).toMatchObject({
    count: 2,
    totalMinor: 3_00n,
  });
});

test("never sends a combined transfer that holds a payment which was paid after all", async () => {
  const world = await createWorld({ programme: combining });
  await world.register(["A,POST,00451208"]);
  const header = "payee_id,amount,instruction_id";
  const first = await world.start(["A,10,ONE"], { header });
  await reportAtDesk(world, first, { 2: "failed" });
  const second = await world.start(["A,5,TWO", "A,10,ONE"], { header });
  await reportAtDesk(world, first, { 2: "paid" });

  await expect(reportAtDesk(world, second, {})).rejects.toThrow("slice_not_taken");
  expect(await world.finished(second.reference)).toMatchObject({ failedCount: 2, paidCount: 0 });
});
