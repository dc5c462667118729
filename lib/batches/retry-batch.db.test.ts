import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { db, only, postgresError } from "@/db/client";
import { payments } from "@/db/schema/batches";
import { codeOf, credited, race } from "@/testing/records";
import { createWorld, value } from "@/testing/world";
import { cancelBatch } from "./cancel-batch";
import { retryBatch } from "./retry-batch";

/** A finished batch in which the provider rejected every payee. */
async function failedBatch(rows = ["A,40"]) {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000999", "B,MOMO,0710000998"]);
  const batch = await world.finished((await world.start(rows)).reference);
  const retry = ({ reference } = batch) => retryBatch(world.payer, reference);
  const prepare = async (of = batch) => world.checked(value(await retry(of)).id);
  async function pay(prepared: typeof batch) {
    value(await world.approve(prepared));
    return world.finished(prepared.reference);
  }
  return { world, batch, retry, prepare, pay };
}

test("pays once when a failed payment is retried twice at once, and again afterwards", async () => {
  const { world, retry, pay } = await failedBatch();
  await world.register(["A,MOMO,0710000001"]);

  const [first, second] = await race("select from batches for no key update", retry, retry);

  expect(second).toMatchObject({ code: "retry_already_open", params: { reference: value(first).id } });
  await pay(await world.checked(value(first).id));
  expect(codeOf(await retry())).toBe("retry_nothing_failed");
  expect(await credited(world)).toEqual(["+254710000001 40.00"]);
});

test("does not retry a payment whose retry is waiting for its outcome", async () => {
  const { world, retry, prepare } = await failedBatch();
  await world.register(["A,POST,00451208"]);
  value(await world.approve(await prepare()));

  expect(codeOf(await retry())).toBe("retry_nothing_failed");
  expect(await world.balances()).toMatchObject({ held: 40_00n });
});

test("pays once when two links of a chain of retries are retried together", async () => {
  const { world, batch, retry, prepare, pay } = await failedBatch();
  const failedAgain = await pay(await prepare());
  await world.register(["A,MOMO,0710000001"]);

  const rivals = await race(
    "lock table payments in share mode",
    () => prepare(batch),
    () => prepare(failedAgain),
  );

  const [winner, loser] = rivals.sort((a, b) => a.state.localeCompare(b.state));
  expect([winner.state, loser.state]).toEqual(["awaiting_approval", "cancelled"]);
  await pay(winner);
  for (const link of [batch, failedAgain, winner]) expect(codeOf(await retry(link))).toBe("retry_nothing_failed");
  expect(await credited(world)).toEqual(["+254710000001 40.00"]);
});

test("has a database that refuses a second live successor", async () => {
  const { prepare } = await failedBatch();
  const { id } = await prepare();
  const successor = only(await db().select().from(payments).where(eq(payments.batchId, id)));

  const error = await db()
    .insert(payments)
    .values({ ...successor, batchId: -1, sole: false })
    .catch(postgresError);

  expect(error).toMatchObject({ code: "23505", constraint_name: "payments_one_successor" });
});

test("allows another retry once the first is cancelled", async () => {
  const { world, prepare } = await failedBatch();
  value(await cancelBatch(world.payer, (await prepare()).reference));

  expect(await prepare()).toMatchObject({ state: "awaiting_approval", totalMinor: 40_00n });
});

test("retries the rest when one failed payee has since been paid from another file", async () => {
  const { world, prepare, pay } = await failedBatch(["A,40", "B,55"]);
  await world.register(["A,MOMO,0710000001", "B,MOMO,0710000002"]);
  await pay(await world.upload(["A,40"]));

  expect(await pay(await prepare())).toMatchObject({ count: 1, paidMinor: 55_00n });
  expect(await credited(world)).toEqual(["+254710000001 40.00", "+254710000002 55.00"]);
});
