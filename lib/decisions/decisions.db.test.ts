import { sql } from "drizzle-orm";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { db, query, transact } from "@/db/client";
import { systemActor } from "@/lib/core/access/actor";
import { listExceptionsToConfirm } from "@/lib/core/exceptions";
import { answerSignOff } from "@/lib/core/sign-offs";
import { downloadSlice, takeSlice } from "@/lib/desk/take-slice";
import { advanceSlice } from "@/lib/payouts/advance-slice";
import { recordOutcomes } from "@/lib/payouts/record-outcomes";
import { lockSlice } from "@/lib/payouts/slices";
import type { ScriptedFault } from "@/sandbox/providers/mobile-money";
import { auditOf, codeOf, credited, exceptionsOf, race, reportAtDesk, slicesOf } from "@/testing/records";
import { stopWorker } from "@/testing/worker";
import { createWorld, textOf, until, value } from "@/testing/world";
import { proposeDecision } from "./propose";
import { getException } from "./queries";
import { watchDecidedSlices } from "./watch";

beforeEach(() => void vi.stubEnv("ANNONA_UNKNOWN_MINUTES", "0"));
afterEach(() => vi.unstubAllEnvs());

/** 75.00 and 25.00 with no outcome, before a person. The worker is stopped, so the test takes each step itself. */
async function unknown(fault: ScriptedFault = { kind: "delay" }, makerChecker = false) {
  const world = await createWorld({ rail: { makerChecker } });
  await world.register(["A,MOMO,0710000001", "B,MOMO,0710000002"]);
  const batch = await world.upload(["A,75", "B,25"]);
  await stopWorker();
  world.provider.setQuirks({ makerChecker });
  world.provider.script(fault);
  value(await world.approve(batch));
  const [{ id: sliceId }] = await slicesOf(batch);
  const advance = async () => advanceSlice({ sliceId, turn: (await slicesOf(batch))[0].turn });
  await advance();
  const [{ id }] = await exceptionsOf(world);
  const propose = (input: object, actor = world.payer) =>
    proposeDecision(actor, id, { evidence: "A letter", ...input });
  const confirm = (proposal: { id: number }, actor = world.approver) => answerSignOff(actor, proposal.id, "confirm");
  return {
    ...{ world, batch, id, sliceId, advance, propose, confirm },
    first: [`${batch.reference}-2`],
    decide: async (input: object) => value(await confirm(value(await propose(input)))),
    async watch() {
      await db().execute(
        sql`update decided_slices set ask_at = now() + interval '1 day' * (case slice_id when ${sliceId} then -1 else 1 end)`,
      );
      await watchDecidedSlices();
    },
  };
}

test("needs written evidence, masks its long numbers, and takes one proposal at a time", async () => {
  const { world, id, propose } = await unknown();
  expect(await propose({ outcome: "paid", evidence: " " })).toMatchObject({ fields: [{ field: "evidence" }] });
  expect(await propose({ outcome: "paid", payouts: ["X-1"] })).toMatchObject({
    fields: [{ code: "payout_not_waiting" }],
  });
  expect(codeOf(await propose({ outcome: "close" }))).toBe("exception_not_decidable");

  const proposal = value(await propose({ outcome: "paid", evidence: "Paid to\n0710 000 001" }));

  expect(value(await getException(world.approver, id)).open?.signOff.reason).toBe("Paid to •••001");
  expect(codeOf(await propose({ outcome: "failed" }, world.both))).toBe("sign_off_already_open");
  expect(await world.balances()).toMatchObject({ held: 100_00n, paid: 0n });
  value(await answerSignOff(world.approver, proposal.id, "decline", { note: "Not signed" }));
  expect(codeOf(await answerSignOff(world.secondApprover, proposal.id, "confirm"))).toBe("sign_off_answered");
  expect(codeOf(await propose({ outcome: "failed" }))).toBe("ok");
});

test("lets only another approver of the organisation confirm, and counts a token as its issuer", async () => {
  const other = await createWorld();
  const { world, id, propose, confirm } = await unknown();
  for (const actor of [world.admin, world.auditor, world.treasurer]) {
    expect(codeOf(await propose({ outcome: "paid" }, actor))).toBe("forbidden");
  }
  for (const actor of [other.both, world.clerk]) {
    expect(codeOf(await propose({ outcome: "paid" }, actor))).toBe("exception_not_found");
    expect(codeOf(await getException(actor, id))).toBe("exception_not_found");
  }
  expect(value(await getException(world.treasurer, id)).waiting.items).toEqual([]);
  const proposal = value(await propose({ outcome: "paid" }, { ...world.both, kind: "client", key: "client:1" }));

  expect(codeOf(await confirm(proposal, world.both))).toBe("sign_off_own");
  for (const actor of [world.payer, world.admin]) expect(codeOf(await confirm(proposal, actor))).toBe("forbidden");
  expect(codeOf(await confirm(proposal, other.approver))).toBe("sign_off_not_found");
  expect(codeOf(await answerSignOff(world.approver, proposal.id, "withdraw"))).toBe("forbidden");
  const waiting = await Promise.all(
    [world.approver, world.both, world.payer, other.approver].map(listExceptionsToConfirm),
  );
  expect(waiting.map(({ items }) => items.length)).toEqual([1, 0, 0, 0]);
});

test("posts once when two approvers confirm together", async () => {
  const { world, batch, propose, confirm } = await unknown();
  const proposal = value(await propose({ outcome: "paid" }));

  const results = await race(
    "select from slices for no key update",
    () => confirm(proposal),
    () => confirm(proposal, world.secondApprover),
  );

  expect(results.map(codeOf)).toEqual(["ok", "sign_off_answered"]);
  expect(await world.balances()).toMatchObject({ available: 900_00n, held: 0n, paid: 100_00n });
  expect(await auditOf({ reference: `${batch.reference}-S1` }, "slice.decide")).toHaveLength(1);
  expect(await exceptionsOf(world)).toEqual([]);
});

test("refuses a confirmation that the provider's answer beats to the lock", async () => {
  const { world, sliceId, propose, confirm } = await unknown();
  const proposal = value(await propose({ outcome: "failed" }));
  const answer = () =>
    transact(async (tx) =>
      recordOutcomes(tx, systemActor("worker"), await lockSlice(tx, sliceId), [{ item: 2, status: "paid" }]),
    );

  const [, confirmed] = await race<unknown>("select from slices for no key update", answer, () => confirm(proposal));

  expect(confirmed).toMatchObject({ code: "decision_answered" });
  expect(await world.balances()).toMatchObject({ available: 900_00n, held: 25_00n, paid: 75_00n });
});

test("sends nothing again while people are deciding, and refuses a proposal older than a resend", async () => {
  const { world, sliceId, advance, propose, confirm } = await unknown({ kind: "drop" });
  const proposal = value(await propose({ outcome: "failed" }));
  await db().execute(sql`update slices set last_sent_at = now() - interval '1 hour' where id = ${sliceId}`);
  world.provider.script({ kind: "drop" });
  await advance();

  expect(world.provider.report().correlationIds).toHaveLength(1);
  await db().execute(sql`update slices set sends = sends + 1 where id = ${sliceId}`);
  expect(codeOf(await confirm(proposal))).toBe("decision_resent");
  expect(await world.balances()).toMatchObject({ held: 100_00n });
});

test("decides all of an unacknowledged slice or none, and never sends it again", async () => {
  const { world, sliceId, first, advance, propose, decide, watch } = await unknown({ kind: "drop" });
  for (const outcome of ["paid", "failed"]) {
    expect(codeOf(await propose({ outcome, payouts: first }))).toBe("decision_all_or_none");
  }

  await decide({ outcome: "failed", payouts: first, others: "paid" });
  await db().execute(sql`update slices set last_sent_at = now() - interval '1 hour' where id = ${sliceId}`);
  await advance();
  await watch();

  expect(world.provider.report().correlationIds).toHaveLength(1);
  expect(await world.balances()).toMatchObject({ available: 975_00n, held: 0n, paid: 25_00n });
});

test.each(["all", "one"])("hears a late paid after people failed %s of the payouts", async (which) => {
  const { world, batch, first, advance, decide, watch } = await unknown();
  await decide({ outcome: "failed", payouts: which === "one" ? first : undefined });
  await watch();
  world.provider.release();

  await until(async () => {
    await (which === "one" ? advance() : watch());
    return (await world.batch(batch.reference)).paidCount === 2;
  });

  expect((await exceptionsOf(world)).map(({ kind }) => kind)).toEqual(
    Array(which === "one" ? 1 : 2).fill("paid_after_failure"),
  );
  expect(await world.balances()).toMatchObject({ held: 0n, paid: 100_00n });
  const [late] = await exceptionsOf(world);
  expect(codeOf(await proposeDecision(world.payer, late.id, { outcome: "close", evidence: "Seen" }))).toBe(
    "exception_not_decidable",
  );
});

test("never approves, at the provider, a batch that people have failed", async () => {
  const { world, sliceId, decide, watch } = await unknown({ kind: "drop", when: "after" }, true);
  await decide({ outcome: "failed" });

  await watch();
  await watch();

  expect(await query(db(), sql`select handle ? 'batchId' as found from slices where id = ${sliceId}`)).toEqual([
    { found: true },
  ]);
  expect(await credited(world)).toEqual([]);
});

test("stops asking 30 days after a decision", async () => {
  const { sliceId, decide, watch } = await unknown({ kind: "drop" });
  await decide({ outcome: "failed" });
  const isWatchedAfter = async (days: number) => {
    await db().execute(
      sql`update decided_slices set decided_at = now() - interval '1 day' * ${days} where slice_id = ${sliceId}`,
    );
    await watch();
    return (await query(db(), sql`select from decided_slices where slice_id = ${sliceId}`)).length === 1;
  };
  expect([await isWatchedAfter(29), await isWatchedAfter(31)]).toEqual([true, false]);
});

test("closes a failure reported after payment with a note, and moves nothing", async () => {
  const world = await createWorld();
  await world.register(["A,POST,7700112230"]);
  const batch = await world.start(["A,75"]);
  await reportAtDesk(world, batch, { 2: "paid" });
  await reportAtDesk(world, batch, { 2: "failed" });
  const [{ id }] = await exceptionsOf(world);
  const propose = (outcome: string) => proposeDecision(world.payer, id, { outcome, evidence: "A signed receipt" });
  expect(codeOf(await propose("failed"))).toBe("exception_not_decidable");

  value(await answerSignOff(world.approver, value(await propose("close")).id, "confirm"));

  expect(await exceptionsOf(world)).toEqual([]);
  expect(await world.balances()).toMatchObject({ available: 925_00n, paid: 75_00n });
});

test("takes a payout that people have failed out of the clerk's later downloads", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208", "B,POST,00451209"]);
  const batch = await world.start(["A,10", "B,20"]);
  const list = `${batch.reference}-S1`;
  value(await takeSlice(world.clerk, list));
  const [{ id, turn }] = await slicesOf(batch);
  await db().execute(sql`update slices set sent_at = now() - interval '4 days' where id = ${id}`);
  await advanceSlice({ sliceId: id, turn });

  const [overdue] = await exceptionsOf(world);
  const input = { outcome: "failed", payouts: [`${batch.reference}-2`], evidence: "The bank's letter" };
  value(
    await answerSignOff(world.approver, value(await proposeDecision(world.payer, overdue.id, input)).id, "confirm"),
  );
  const lines = (await textOf(value(await downloadSlice(world.clerk, list, "plain")).body)).trim().split("\n");
  expect(lines.slice(1)).toEqual([expect.stringContaining(`${batch.reference}-3,B,`)]);
});
