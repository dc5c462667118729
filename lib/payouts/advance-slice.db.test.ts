import { sql } from "drizzle-orm";
import { expect, onTestFinished, test } from "vitest";
import { db, query, transact } from "@/db/client";
import { systemActor } from "@/lib/core/access/actor";
import { retryLimits } from "@/lib/core/jobs";
import { log } from "@/lib/core/log";
import { wallets } from "@/testing/mobile-money";
import { credited, exceptionsOf, race, slicesOf } from "@/testing/records";
import { runWorker, stopWorker } from "@/testing/worker";
import { createWorld, until, value } from "@/testing/world";
import { advanceSlice } from "./advance-slice";
import { dispatch } from "./dispatch";
import { lockSlice, rescueSlices } from "./slices";

/** Approved, with the worker stopped before it could take the slice's job. */
async function waitingSlice() {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);
  const batch = await world.upload(["A,75"]);
  await stopWorker();
  value(await world.approve(batch));
  const [{ id: sliceId, turn }] = await slicesOf(batch);
  async function expectPaidBySingleSend() {
    await runWorker();
    expect(await world.finished(batch.reference)).toMatchObject({ paidCount: 1 });
    expect(await credited(world)).toEqual(["+254710000001 75.00"]);
    expect(world.provider.report().correlationIds).toHaveLength(1);
  }
  const itsJobs = sql`name = 'slice.advance' and data ->> 'sliceId' = ${String(sliceId)}`;
  return { world, sliceId, itsJobs, run: () => advanceSlice({ sliceId, turn }), expectPaidBySingleSend };
}

test("makes three slices of 2,001 payments for a provider that takes 1,000", async () => {
  const world = await createWorld({ funds: "2001", momo: { sliceSize: 1000 } });
  world.provider.setQuirks({ maxBatchSize: 1000 });
  const accounts = wallets(2001);
  await world.register(accounts.map((account, at) => `P${at},MOMO,${account}`));

  const batch = await world.start(accounts.map((_, at) => `P${at},1`));

  expect(await world.finished(batch.reference)).toMatchObject({ state: "completed", paidCount: 2001 });
  expect((await slicesOf(batch)).map(({ count }) => count)).toEqual([1000, 1000, 1]);
  expect(await credited(world)).toEqual(accounts.map((account) => `${account} 1.00`));
  expect(await world.balances()).toMatchObject({ available: 0n, held: 0n, paid: 2001_00n });
});

test("sends once when a job runs twice", async () => {
  const { run, expectPaidBySingleSend } = await waitingSlice();
  await run();
  await run();
  await expectPaidBySingleSend();
});

test("sends once when a job runs twice at once", async () => {
  const { run, expectPaidBySingleSend } = await waitingSlice();
  await race("select from slices for no key update", run, run);
  await expectPaidBySingleSend();
});

test("pays a slice whose worker died between committing it and sending it", async () => {
  const { sliceId, expectPaidBySingleSend } = await waitingSlice();
  await transact(async (tx) => dispatch(tx, systemActor("worker"), await lockSlice(tx, sliceId)));
  await expectPaidBySingleSend();
});

test("gives a stranded slice one new job", async () => {
  const { itsJobs, expectPaidBySingleSend } = await waitingSlice();
  await db().execute(sql`delete from pgboss.job where ${itsJobs}`);
  await db().execute(sql`update payout_orders set created_at = now() - interval '2 minutes'`);

  await rescueSlices();
  await rescueSlices();

  expect(await query(db(), sql`select from pgboss.job where ${itsJobs}`)).toHaveLength(1);
  await expectPaidBySingleSend();
});

test("sends nothing, and tells a person, when a slice no longer holds what was approved", async () => {
  const { world, itsJobs } = await waitingSlice();
  const { level } = log;
  log.level = "silent";
  onTestFinished(() => void (log.level = level));
  await db().execute(sql`update payments set amount_minor = 7501 where batch_id = (select max(id) from batches)`);
  await db().execute(sql`update pgboss.job set retry_count = ${retryLimits["slice.advance"]} where ${itsJobs}`);

  await runWorker();
  await until(async () => (await exceptionsOf(world)).length > 0);

  expect(await exceptionsOf(world)).toMatchObject([{ kind: "outcome_unknown", evidence: { sends: 0, pending: 1 } }]);
  expect(world.provider.report().correlationIds).toEqual([]);
  expect(await world.balances()).toMatchObject({ held: 75_00n });
});
