import { eq, sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db, only, query } from "@/db/client";
import { slices } from "@/db/schema/payouts";
import { recordTypedOutcomes } from "@/lib/desk/record-results";
import { takeSlice } from "@/lib/desk/take-slice";
import { findOrder } from "@/lib/payouts/orders";
import { createWorld, value } from "@/testing/world";
import { readReference, referenceLookUp } from "./look-ups";
import { search } from "./search";

/** Row 2 went by mobile money in list 1, and row 3 by the desk in list 2. */
async function paidWorld() {
  const world = await createWorld();
  const rows = ["P-1,MOMO,0710000001,Sample Twin", "P-10,POST,00451208,Sample Twin"];
  const upload = await world.register(rows, world.payer, "payee_id,provider,account,name");
  const batch = await world.start(["P-1,40,inv-1", "P-10,5,inv-2"], { header: "payee_id,amount,instruction_id" });
  const { reference } = batch;
  value(await takeSlice(world.clerk, `${reference}-S2`));
  const outcomes = [{ reference: `${reference}-3`, status: "paid", providerReference: "Slip 77" }];
  value(await recordTypedOutcomes(world.clerk, `${reference}-S2`, { outcomes }));
  await world.finished(reference);
  const order = await findOrder(db(), "batch", batch.id);
  const lists = await db().select().from(slices).where(eq(slices.orderId, order!.id)).orderBy(slices.number);
  return { world, batch, reference, imported: upload.reference, uuids: lists.map((list) => list.outsideReference) };
}

async function leadsTo(...args: Parameters<typeof search>) {
  const { hits, only } = await search(...args);
  return only ? `${only.page} ${only.key}` : hits.map(({ label }) => label);
}

test("reads our references whatever their case, spaces and look-alike letters", () => {
  expect(readReference(" b7k2 m9qo lt – s1 ")).toEqual({ order: "B7K2M9Q01T", slice: 1 });
  expect(readReference("B7K2M9QX4T-99999999999")).toBeUndefined();
});

test("leads each kind of reference to its page, and shows another ministry nothing", async () => {
  const other = await createWorld({ funds: null });
  const { world, reference, imported, uuids } = await paidWorld();
  const pages = {
    [` ${reference.toLowerCase()} `]: `batch ${reference}`,
    [`${reference} - 3`]: `payment ${reference}-3`,
    [`${reference}-s1`]: `batch ${reference}`,
    [uuids[0].toUpperCase()]: `batch ${reference}`,
    [imported]: `import ${imported}`,
    "Slip 77": `payment ${reference}-3`,
    "inv-1": `payment ${reference}-2`,
    first: `programme ${world.codes.programme}`,
    [world.codes.programme.toLowerCase()]: `programme ${world.codes.programme}`,
    "p-1": expect.stringMatching(/^beneficiary \d+$/),
    twin: ["P-1", "P-10"],
  };
  for (const [text, page] of Object.entries(pages)) {
    expect(await leadsTo(world.payer, text), text).toEqual(page);
    expect(await leadsTo(other.payer, text), text).toEqual([]);
  }
  for (const text of [imported, "P-1", "twin"]) expect(await leadsTo(world.treasurer, text), text).toEqual([]);
  for (const text of ["", "\0", "%", "'\\", "\ud800", `${reference}-9`, "x".repeat(5000)]) {
    expect(await leadsTo(world.payer, text), text).toEqual([]);
  }
});

test("shows a clerk only their own provider's lists and payouts", async () => {
  const other = await createWorld();
  const { world, reference, imported, uuids } = await paidWorld();
  for (const text of [reference, `${reference}-S2`, `${reference}-3`, uuids[1], "Slip 77"]) {
    expect(await leadsTo(world.clerk, text), text).toBe(`desk ${reference}-S2`);
    expect(await leadsTo(other.clerk, text), text).toEqual([]);
  }
  const hidden = [`${reference}-S1`, `${reference}-2`, uuids[0], imported, "inv-2", "P-10", "first", "Grant"];
  for (const text of hidden) expect(await leadsTo(world.clerk, text), text).toEqual([]);
});

interface Plan {
  "Relation Name"?: string;
  "Shared Hit Blocks": number;
  "Shared Read Blocks": number;
  Plans?: Plan[];
}

const blocksRead = (plan: Plan): number =>
  ["payments", "payouts"].includes(plan["Relation Name"] ?? "")
    ? plan["Shared Hit Blocks"] + plan["Shared Read Blocks"]
    : (plan.Plans ?? []).reduce((total, child) => total + blocksRead(child), 0);

test("reads only a few blocks of 200,000 payments, with stale statistics or fresh", async () => {
  const { world, batch, reference, uuids } = await paidWorld();
  const rolledBack = new Error("The filler is not in the ledger, so it must not be committed");
  const measured = db().transaction(async (tx) => {
    await tx.execute(sql`analyze payments, payouts`);
    await tx.execute(sql`
      insert into payments (beneficiary_id, amount_minor, fee_minor, batch_id, row, cycle_id, provider_id, account_version, source_id, sole, instruction_id)
      select n, 1, 0, ${batch.id}, n, ${batch.cycleId}, 1, 1, 0, true, 'fill-' || n from generate_series(1000, 200999) n`);
    await tx.execute(sql`
      insert into payouts (amount_minor, fee_minor, order_id, item, slice_id, covers, payee_id, provider_reference)
      select 1, 0, order_id, n, id, 1, 'x', 'fill-' || n from slices, generate_series(1000, 200999) n where outside_reference = ${uuids[1]}`);
    for (const statistics of ["stale", "fresh"]) {
      if (statistics === "fresh") await tx.execute(sql`analyze payments, payouts`);
      for (const actor of [world.payer, world.auditor, world.clerk]) {
        for (const text of [reference, `${reference}-150000`, `${reference}-S2`, uuids[1], "fill-150000", "absent"]) {
          const explain = sql`explain (analyze, buffers, format json) ${referenceLookUp(actor, text)}`;
          const [{ Plan }] = only(await query<{ "QUERY PLAN": { Plan: Plan }[] }>(tx, explain))["QUERY PLAN"];
          expect.soft(blocksRead(Plan), `${actor.name}, ${text}, ${statistics}`).toBeLessThan(50);
        }
      }
    }
    throw rolledBack;
  });
  await expect(measured).rejects.toBe(rolledBack);
});
