import { afterEach, expect, test, vi } from "vitest";
import { cancelBatch } from "@/lib/batches/cancel-batch";
import { retryBatch } from "@/lib/batches/retry-batch";
import { applySetup } from "@/lib/setup/apply-setup";
import type { ScriptedFault } from "@/sandbox/providers/mobile-money";
import { startProvider } from "@/testing/mobile-money";
import { codeOf, credited, eventsOf, exceptionsOf, slicesOf } from "@/testing/records";
import { runWorker, stopWorker } from "@/testing/worker";
import { createWorld, until, value } from "@/testing/world";

afterEach(() => vi.unstubAllEnvs());

async function payThrough(faults: ScriptedFault[], rail = {}) {
  const world = await createWorld({ rail });
  await world.register(["A,MOMO,0710000001"]);
  world.provider.script(...faults);
  const batch = await world.start(["A,75"]);
  return {
    world,
    batch,
    seen: (kind: string) => until(async () => (await eventsOf(batch)).some((event) => event === kind)),
    async expectPaidOnce() {
      expect(await world.finished(batch.reference)).toMatchObject({ paidCount: 1, failedCount: 0 });
      expect(await credited(world)).toEqual(["+254710000001 75.00"]);
      expect(await world.balances()).toMatchObject({ available: 925_00n, held: 0n, paid: 75_00n });
    },
    async expectStillUnknown() {
      expect(await world.batch(batch.reference)).toMatchObject({ state: "paying", paidCount: 0, failedCount: 0 });
      expect(await world.balances()).toMatchObject({ available: 925_00n, held: 75_00n });
      expect(codeOf(await retryBatch(world.payer, batch.reference))).toBe("retry_nothing_failed");
      expect(codeOf(await cancelBatch(world.payer, batch.reference))).toBe("batch_already_sent");
    },
  };
}

test.each<[string, ScriptedFault]>([
  ["drops the connection", { kind: "drop", when: "after" }],
  ["answers 500", { kind: "error", when: "after", status: 500 }],
  ["cuts its reply short", { kind: "cut" }],
  ["never answers", { kind: "stall", when: "after" }],
])("asks, and does not send again, when the provider credits and then %s", async (_, fault) => {
  const { world, batch, expectPaidOnce } = await payThrough(
    [fault],
    fault.kind === "stall" ? { timeoutSeconds: 1 } : {},
  );

  await expectPaidOnce();
  expect((await eventsOf(batch)).slice(0, 2)).toEqual(["sent", "no_answer"]);
  expect(world.provider.report().correlationIds).toHaveLength(1);
});

test("sends under one reference when two sends are lost and the third arrives", async () => {
  const { world, batch, expectPaidOnce } = await payThrough([{ kind: "drop" }, { kind: "drop" }]);

  await expectPaidOnce();
  const [{ outsideReference }] = await slicesOf(batch);
  expect(world.provider.report().correlationIds).toEqual([outsideReference, outsideReference, outsideReference]);
});

test("pays once when a stalled send arrives after its resend", async () => {
  const { world, expectPaidOnce } = await payThrough([{ kind: "stall" }], { timeoutSeconds: 1 });
  await expectPaidOnce();

  world.provider.release();

  await expectPaidOnce();
  expect(world.provider.report().correlationIds).toHaveLength(2);
});

test("shows a slow provider's payment as pending, tells a person, and closes the matter when it is paid", async () => {
  vi.stubEnv("ANNONA_UNKNOWN_MINUTES", "0");
  const { world, expectStillUnknown, expectPaidOnce } = await payThrough([{ kind: "delay" }]);
  await until(async () => (await exceptionsOf(world)).length > 0);
  await expectStillUnknown();

  world.provider.release();

  await expectPaidOnce();
  expect(await exceptionsOf(world)).toEqual([]);
});

test("keeps a payment unknown, and before a person, when its resend is refused", async () => {
  vi.stubEnv("ANNONA_UNKNOWN_MINUTES", "0");
  const { world, batch, seen, expectStillUnknown } = await payThrough([{ kind: "drop" }, { kind: "reject" }]);

  await seen("refused");

  await expectStillUnknown();
  expect(await exceptionsOf(world)).toMatchObject([{ kind: "outcome_unknown", subject: `${batch.reference}-S1` }]);
});

test.each(["reply", "state"] as const)("fails a first send that is rejected whole in its %s", async (via) => {
  const { world, batch } = await payThrough([{ kind: "reject", via }]);

  expect(await world.finished(batch.reference)).toMatchObject({ failedCount: 1, paidCount: 0 });
  expect(await credited(world)).toEqual([]);
  expect(await world.balances()).toMatchObject({ available: 1000_00n, held: 0n });
});

test("sends nothing to a provider's new address, which cannot know what the old one paid", async () => {
  vi.stubEnv("ANNONA_UNKNOWN_MINUTES", "0");
  const lostReads = Array.from({ length: 20 }, (): ScriptedFault => ({ kind: "drop", on: "read" }));
  const { world, batch, seen, expectStillUnknown } = await payThrough([{ kind: "drop", when: "after" }, ...lostReads]);
  await seen("no_answer");
  await stopWorker();
  const moved = await startProvider();
  const { url, account, username, password } = moved;
  const rail = { kind: "mobile-money", url, account, username, password };
  value(await applySetup(world.admin, { providers: [{ ...world.setup.providers[1], rail }] }));
  await runWorker();

  // By the fifth ask, the waits between them have outlasted the wait before a resend.
  await until(async () => (await slicesOf(batch))[0].idleAsks >= 5);

  expect(await eventsOf(batch)).toContain("no_record");
  expect(moved.report().correlationIds).toEqual([]);
  expect(await credited(world)).toEqual(["+254710000001 75.00"]);
  await expectStillUnknown();
  expect(await exceptionsOf(world)).toMatchObject([{ kind: "outcome_unknown" }]);
});
