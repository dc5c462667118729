import { eq, sql } from "drizzle-orm";
import { describe, expect, test } from "vitest";
import { db, transact } from "@/db/client";
import { slices } from "@/db/schema/payouts";
import { cancelBatch } from "@/lib/batches/cancel-batch";
import { editBeneficiary } from "@/lib/beneficiaries/edit-beneficiary";
import { searchBeneficiaries } from "@/lib/beneficiaries/queries";
import { historyOf } from "@/lib/core/audit/queries";
import { listOpenExceptions } from "@/lib/core/exceptions";
import { setOrderState } from "@/lib/payouts/orders";
import { createWorld, file, textOf, value } from "@/testing/world";
import { listDeskPayouts, tallyOf } from "./desk-payouts";
import { deskSubject } from "./find-slice";
import { deskTotals, getDeskSlice, listDeskSlices } from "./queries";
import { recordTypedOutcomes } from "./record-results";
import { applyResultFile, previewResultFile, uploadResultFile } from "./result-files";
import { downloadSlice, takeSlice } from "./take-slice";

/** An approved batch at the desk, with one payee for each amount: P2 on row 2, and so on. */
async function atDesk(amounts: string[], options: { accept?: boolean; post?: object } = {}) {
  const world = await createWorld({ funds: "10000", post: options.post });
  const { clerk } = world;
  await world.register(amounts.map((_, at) => `P${at + 2},POST,00451${at + 202}`));
  const { reference: batch } = await world.start(amounts.map((amount, at) => `P${at + 2},${amount}`));
  const list = `${batch}-S1`;
  if (options.accept ?? true) value(await takeSlice(clerk, list));
  return {
    world,
    clerk,
    batch,
    list,
    read: async () => value(await getDeskSlice(clerk, list)),
    /** Rows are `item,status,amount,provider_reference,reason`. Gives the ticket. */
    async results(rows: string[]) {
      const lines = ["reference,status,amount,provider_reference,reason", ...rows.map((row) => `${batch}-${row}`)];
      return value(await uploadResultFile(clerk, list, file(...lines))).id;
    },
    exceptions: async () => (await listOpenExceptions(world.payer)).items.map(({ subject, kind }) => [subject, kind]),
  };
}

const times = (count: number, amount: string) => Array<string>(count).fill(amount);

test("shows a list to no other provider's clerk and to no ministry's staff", async () => {
  const { world, batch, list, results, read } = await atDesk(["10"]);
  const ticket = await results(["2,paid"]);
  const { clerk: otherClerk } = await createWorld();
  for (const actor of [otherClerk, world.payer, world.approver, world.treasurer, world.auditor, world.admin]) {
    const answers = [
      await getDeskSlice(actor, list),
      await takeSlice(actor, list),
      await downloadSlice(actor, list, "plain"),
      await recordTypedOutcomes(actor, list, { outcomes: [{ reference: `${batch}-2`, status: "paid" }] }),
      await uploadResultFile(actor, list, file("reference,status")),
      await previewResultFile(actor, list, ticket),
      await applyResultFile(actor, list, ticket),
    ];
    expect(answers.map((answer) => answer.ok || answer.code)).toEqual(times(7, "slice_not_found"));
    for (const open of [true, false]) expect((await listDeskSlices(actor, { open })).items).toEqual([]);
    expect((await deskTotals(actor)).toReport).toEqual({ lists: 0, payouts: 0 });
  }
  expect(await read()).toMatchObject({ pending: 1 });
});

describe("the queue", () => {
  test("is oldest first, with totals and deadlines, and a finished list leaves it", async () => {
    const { clerk, batch, list, read } = await atDesk(["1", "2", "4", "8", "16"], { post: { sliceSize: 2 } });
    const queue = async (open: boolean) => (await listDeskSlices(clerk, { open })).items;
    const { slice, deadline } = await read();
    expect(Number(deadline) - Number(slice.sentAt)).toBe(72 * 3_600_000);
    expect(await queue(true)).toMatchObject([
      { reference: list, status: "accepted" },
      { reference: `${batch}-S2`, status: "new", deadline: undefined },
      { reference: `${batch}-S3`, status: "new" },
    ]);
    await db()
      .update(slices)
      .set({ sentAt: sql`sent_at - interval '73 hours'` })
      .where(eq(slices.id, slice.id));
    expect(await read()).toMatchObject({ status: "overdue" });
    expect(await deskTotals(clerk)).toEqual({
      toAccept: { lists: 2, amounts: [{ currency: "KES", totalMinor: 28_00n }] },
      toReport: { lists: 1, payouts: 2 },
      overdueLists: 1,
    });
    value(await recordTypedOutcomes(clerk, list, { restPaid: 2 }));
    expect(await queue(true)).toHaveLength(2);
    expect(await queue(false)).toMatchObject([{ reference: list, status: "finished" }]);
  });

  test("says that a list is paused or cancelled, and will not let it be accepted", async () => {
    const { world, clerk, batch, list, read } = await atDesk(["10"], { accept: false });
    const { sourceKind, sourceId } = (await read()).order;
    await transact((tx) => setOrderState(tx, sourceKind, sourceId, "waiting"));
    expect(await read()).toMatchObject({ status: "paused" });
    expect(await takeSlice(clerk, list)).toMatchObject({ code: "slice_withdrawn" });
    value(await cancelBatch(world.payer, batch));
    expect((await listDeskSlices(clerk, { open: false })).items).toMatchObject([{ status: "cancelled" }]);
    expect(await takeSlice(clerk, list)).toMatchObject({ code: "slice_withdrawn" });
    await world.finished(batch);
    expect(await read()).toMatchObject({ status: "cancelled" });
    expect(await downloadSlice(clerk, list, "plain")).toMatchObject({ code: "slice_withdrawn" });
  });
});

describe("accepting", () => {
  test("comes before any download or outcome", async () => {
    const { clerk, list } = await atDesk(["10"], { accept: false });
    expect(await downloadSlice(clerk, list, "plain")).toMatchObject({ code: "slice_not_taken" });
    expect(await recordTypedOutcomes(clerk, list, { restPaid: 1 })).toMatchObject({ code: "slice_not_taken" });
    expect(await uploadResultFile(clerk, list, file("x"))).toMatchObject({ code: "slice_not_taken" });
  });

  test("leaves a stopped payout out of the review, the total and the file alike", async () => {
    const { world, clerk, list, read } = await atDesk(["10", "20", "40"], { accept: false });
    const [{ id }] = (await searchBeneficiaries(world.payer, { text: "P3" })).items;
    value(await editBeneficiary(world.payer, id, { version: 1, account: "00459999" }));
    const review = await listDeskPayouts(await read());
    expect(review.items).toMatchObject([{ payeeId: "P2", accountEnding: "1202" }, { payeeId: "P4" }]);
    expect((await tallyOf(await read())).all).toEqual({ count: 2, totalMinor: 50_00n });
    value(await takeSlice(clerk, list));
    expect(await listDeskPayouts(await read())).toEqual(review);
    expect(await textOf(value(await downloadSlice(clerk, list, "plain")).body)).not.toContain(",P3,");
  });

  test("has one winner when it races a cancel", async () => {
    const { world, clerk } = await atDesk(["10"]);
    let accepted = 1n;
    for (const month of [2, 3, 4, 5, 6, 7, 8, 9]) {
      const { reference } = await world.start(["P2,10"], { cycle: `2027-0${month}` });
      const [taken, cancelled] = await Promise.all([
        takeSlice(clerk, `${reference}-S1`),
        cancelBatch(world.payer, reference),
      ]);
      expect(taken.ok ? cancelled : taken).toMatchObject({ code: taken.ok ? "batch_already_sent" : "slice_withdrawn" });
      expect(cancelled.ok).toBe(!taken.ok);
      if (taken.ok) accepted++;
      else expect(await world.finished(reference)).toMatchObject({ state: "cancelled" });
    }
    expect(await world.balances()).toMatchObject({ held: accepted * 10_00n });
  });
});

test("gives the same file for every download, and keeps each in the list's history", async () => {
  const { world, clerk, batch, list } = await atDesk(["10", "20.5"]);
  const download = async (name: string) => textOf(value(await downloadSlice(clerk, name, "plain")).body);
  const [first, second] = await Promise.all([download(list), download(list)]);
  expect(first.split("\n").slice(1)).toEqual([
    expect.stringContaining(`${batch}-2,P2,,00451202,10.00,KES,`),
    expect.stringContaining(`${batch}-3,P3,,00451203,20.50,KES,`),
    "",
  ]);
  await world.register(["P2,POST,00459999"]);
  value(await recordTypedOutcomes(clerk, list, { restPaid: 2 }));
  expect([second, await download(list.toLowerCase())]).toEqual([first, first]);
  expect((await historyOf(deskSubject(list))).filter(({ action }) => action === "slice.download")).toHaveLength(3);
});

test("pages and filters a list's payouts", async () => {
  const { clerk, batch, list, read } = await atDesk(times(30, "1"));
  value(await recordTypedOutcomes(clerk, list, { outcomes: [{ reference: `${batch}-5`, status: "paid" }] }));
  const items = async (filter: object) => (await listDeskPayouts(await read(), filter)).items.map(({ item }) => item);
  expect(await listDeskPayouts(await read())).toMatchObject({ more: true, items: { length: 25 } });
  expect(await items({ after: 26 })).toEqual([27, 28, 29, 30, 31]);
  expect(await items({ status: "paid" })).toEqual([5]);
  expect(await items({ text: `${batch}-3` })).toEqual([3]);
  expect(await items({ text: "p3" })).toEqual([3, 30, 31]);
});

describe("a result file", () => {
  test("applies once, whether it is applied twice or twice at once", async () => {
    const { world, clerk, list, results, exceptions } = await atDesk(["10", "20", "40"]);
    const ticket = await results(["2,paid", "3,failed,,,Account closed"]);
    const apply = async () => value(await applyResultFile(clerk, list, ticket));
    const answers = [...(await Promise.all([apply(), apply()])), await apply()];
    expect(answers.map(({ paid, failed }) => paid + failed).sort()).toEqual([0, 0, 2]);
    expect(await world.balances()).toMatchObject({ paid: 10_00n, held: 40_00n, available: 9950_00n });
    expect(await exceptions()).toEqual([]);
  });

  test("is compared exactly: against 310.70, 310.7 is paid, and 310.69 and 310.71 are exceptions", async () => {
    const { world, clerk, batch, list, results, exceptions } = await atDesk(times(3, "310.70"));
    const ticket = await results(["2,paid,310.7", "3,paid,310.69", "4,paid,310.71"]);
    const { rows } = value(await previewResultFile(clerk, list, ticket));
    expect(rows.map(({ effect }) => effect)).toEqual(["paid", "amount_differs", "amount_differs"]);
    expect(await world.balances()).toMatchObject({ paid: 0n });
    expect(value(await applyResultFile(clerk, list, ticket))).toEqual({
      paid: 1,
      failed: 0,
      exceptions: 2,
      pending: 2,
    });
    expect(await world.balances()).toMatchObject({ paid: 310_70n, held: 621_40n });
    expect((await exceptions()).sort()).toEqual([3, 4].map((item) => [`${batch}-${item}`, "amount_differs"]));
  });

  test("that confirms 6 of 10 leaves 4 outstanding and the batch open", async () => {
    const { world, clerk, batch, list, results } = await atDesk(times(10, "10"));
    const ticket = await results([...[2, 3, 4, 5, 6, 7].map((item) => `${item},paid`), "8,", "9,pending"]);
    expect(value(await applyResultFile(clerk, list, ticket))).toMatchObject({ paid: 6, pending: 4 });
    expect(await world.batch(batch)).toMatchObject({ state: "paying", paidCount: 6, failedCount: 0, finishedAt: null });
    expect(await world.balances()).toMatchObject({ paid: 60_00n, held: 40_00n });
  });

  test("records nothing if any row has a problem", async () => {
    const { clerk, list, results, read } = await atDesk(times(5, "10"));
    const ticket = await results([
      "2,paid",
      "2,paid",
      "3,maybe",
      "4,failed",
      "5,paid,,2.5E+11",
      "6,paid,10.0051",
      "99,paid",
    ]);
    const { problems } = value(await previewResultFile(clerk, list, ticket));
    expect(problems.map(({ row, code }) => [row, code])).toEqual([
      [3, "result_repeated"],
      [4, "result_bad_status"],
      [5, "result_needs_reason"],
      [6, "spreadsheet_exponent"],
      [7, "amount_too_precise"],
      [8, "result_unknown_reference"],
    ]);
    expect(await applyResultFile(clerk, list, ticket)).toMatchObject({ code: "results_have_problems" });
    expect(await read()).toMatchObject({ pending: 5 });
  });

  test("does not open for another list", async () => {
    const { clerk, batch, results } = await atDesk(["10", "20"], { post: { sliceSize: 1 } });
    const other = value(await takeSlice(clerk, `${batch}-S2`)).id;
    const ticket = await results(["3,paid"]);
    expect(await previewResultFile(clerk, other, ticket)).toMatchObject({ code: "not_found" });
    expect(await applyResultFile(clerk, other, ticket)).toMatchObject({ code: "not_found" });
    expect(await previewResultFile(clerk, other, "nonsense")).toMatchObject({ code: "not_found" });
  });

  test("records nothing if it crashes at row 600 of 1,000, and each row once afterwards", async () => {
    const { world, clerk, batch, list, results, read } = await atDesk(times(1000, "1"));
    // Paid rows are written first, so 599 of them are in the transaction when the failed one brings it down.
    const rows = Array.from({ length: 1000 }, (_, at) => `${at + 2},${at < 599 ? "paid" : "failed,,,Closed"}`);
    const ticket = await results(rows);
    await db().execute(
      sql`alter table payouts add constraint crash check (item <> 601 or status <> 'failed') not valid`,
    );
    try {
      await expect(applyResultFile(clerk, list, ticket, "key")).rejects.toThrow();
    } finally {
      await db().execute(sql`alter table payouts drop constraint crash`);
    }
    expect((await tallyOf(await read())).pending.count).toBe(1000);
    expect(await world.balances()).toMatchObject({ paid: 0n, held: 1000_00n });
    expect(value(await applyResultFile(clerk, list, ticket, "key"))).toMatchObject({ paid: 599, failed: 401 });
    expect(await world.batch(batch)).toMatchObject({ state: "completed", paidMinor: 599_00n });
  });
});

describe("recording on screen", () => {
  test("marks the rest as paid only if they are as many as the clerk was shown", async () => {
    const { clerk, batch, list, read } = await atDesk(times(3, "10"));
    value(await recordTypedOutcomes(clerk, list, { outcomes: [{ reference: `${batch}-2`, status: "paid" }] }));
    expect(await recordTypedOutcomes(clerk, list, { restPaid: 3 })).toMatchObject({ code: "slice_changed" });
    expect(await read()).toMatchObject({ pending: 2 });
  });

  test("does not sweep a disputed amount into the rest, but lets it be settled by itself", async () => {
    const { clerk, batch, list, results, read, exceptions } = await atDesk(times(3, "10"));
    value(await applyResultFile(clerk, list, await results(["2,paid,9"])));
    expect(await recordTypedOutcomes(clerk, list, { restPaid: 3 })).toMatchObject({ code: "slice_changed" });
    expect(value(await recordTypedOutcomes(clerk, list, { restPaid: 2 }))).toMatchObject({ paid: 2, pending: 1 });
    expect((await listDeskPayouts(await read(), { status: "pending" })).items).toMatchObject([{ reported: "9.00" }]);
    value(await recordTypedOutcomes(clerk, list, { outcomes: [{ reference: `${batch}-2`, status: "paid" }] }));
    expect(await exceptions()).toEqual([]);
  });

  test("corrects a failed payout to paid with an exception, and the old file cannot undo that", async () => {
    const { world, clerk, batch, list, results, exceptions } = await atDesk(["10"]);
    const ticket = await results(["2,failed,,,Account closed"]);
    value(await applyResultFile(clerk, list, ticket));
    value(await recordTypedOutcomes(clerk, list, { outcomes: [{ reference: `${batch}-2`, status: "paid" }] }));
    expect(value(await previewResultFile(clerk, list, ticket)).rows).toMatchObject([{ effect: "unchanged" }]);
    value(await applyResultFile(clerk, list, ticket));
    expect(await world.batch(batch)).toMatchObject({ paidCount: 1, failedCount: 0 });
    expect(await exceptions()).toEqual([[`${batch}-2`, "paid_after_failure"]]);
  });
});
