import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { db, transact } from "@/db/client";
import { historyOf, sealStatus } from "@/lib/core/audit/queries";
import { audit } from "@/lib/core/audit/write";
import { takeSlice } from "@/lib/desk/take-slice";
import { createWorld, textOf, until, value } from "@/testing/world";
import { exportTrail, listTrail, listTrailActors } from "./audit-trail";
import { checkBooks, lastBooksCheck } from "./check-books";

test("narrows the trail by record, person, action, outcome and period", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451207"]);
  const batch = await world.upload(["A,40"]);
  await world.approve(batch, world.payer);
  value(await world.approve(batch));
  value(await takeSlice(world.clerk, `${batch.reference}-S1`));
  const rows = async (filter: object) =>
    value(await listTrail(world.auditor, { subject: batch.reference.toLowerCase(), ...filter })).items;
  const actions = async (filter: object) => (await rows(filter)).map(({ action }) => action);

  const all = ["slice.take", "batch.approve", "batch.approve", "batch.check", "batch.upload"];
  expect(await actions({})).toEqual(all);
  expect(await actions({ actor: world.payer.key })).toEqual(["batch.approve", "batch.upload"]);
  expect(await actions({ actor: "system" })).toEqual(["batch.check"]);
  expect(await actions({ action: "slice.take" })).toEqual(["slice.take"]);
  expect(await rows({ outcome: "refused" })).toMatchObject([{ actor: world.payer.key, outcome: "forbidden" }]);
  const days = (await rows({})).map(({ at }) => at.toISOString().slice(0, 10));
  expect(await actions({ from: days.at(-1), to: days[0] })).toEqual(all);
  expect(await actions({ to: "2001-01-01" })).toEqual([]);
  expect(await actions({ from: "2999-01-01" })).toEqual([]);

  const history = await historyOf({ kind: "batch", reference: batch.reference });
  expect(history.map(({ action }) => action)).toEqual(["batch.upload", "batch.check", "batch.approve"]);
});

test("names a filter that cannot be read", async () => {
  const { auditor } = await createWorld();
  const faulty = {
    from: { from: "2027-02-30" },
    to: { to: "0000-01-01" },
    period: { from: "2027-02-02", to: "2027-02-01" },
    subject: { subject: "a\0b" },
    after: { after: "1e30" },
  };
  for (const [field, filter] of Object.entries(faulty)) {
    expect(await listTrail(auditor, filter)).toMatchObject({ fields: [{ field }] });
  }
});

test("pages and exports every row once", async () => {
  const { auditor, payer } = await createWorld();
  await transact(async (tx) => {
    for (let n = 0; n < 2010; n++) await audit(tx, payer, { action: "token.use", change: { n } });
  });
  const filter = { actor: payer.key };
  const first = value(await listTrail(auditor, filter));
  const second = value(await listTrail(auditor, { ...filter, after: first.items.at(-1)!.id }));
  expect([first.items.at(-1)!.change, second.items[0].change]).toEqual(['{"n":1985}', '{"n":1984}']);

  const csv = await textOf(value(await exportTrail(auditor, { ...filter, after: 5 }, "plain")).body);
  const numbers = [...csv.matchAll(/""n"":(\d+)/g)].map(([, n]) => Number(n));
  expect(numbers).toEqual(Array.from({ length: 2010 }, (_, at) => 2009 - at));
  expect(value(await listTrail(auditor, { actor: auditor.key })).items).toMatchObject([
    { action: "audit.export", change: JSON.stringify(filter) },
  ]);
});

test("lets only an auditor read, export or verify", async () => {
  const { admin, auditor } = await createWorld();
  const tries = [
    listTrail(admin, {}),
    exportTrail(admin, {}, "plain"),
    sealStatus(admin),
    checkBooks(admin),
    lastBooksCheck(admin),
  ];
  for (const result of await Promise.all(tries)) expect(result).toMatchObject({ code: "forbidden" });
  expect(await listTrailActors(admin)).toEqual([]);
  expect(value(await listTrail(auditor, { actor: admin.key, action: "books.verify" })).items).toMatchObject([
    { outcome: "forbidden" },
  ]);
});

test("keeps what each verification found in the trail, and seals it", async () => {
  const { auditor } = await createWorld();
  const shift = (by: number) =>
    db().execute(sql`update ledger_accounts set balance_minor = balance_minor + ${by} where id = 1`);
  await shift(1);
  const { faults } = value(await checkBooks(auditor));
  await shift(-1);
  expect(faults[0]).toContain("Ledger account 1");
  expect(value(await lastBooksCheck(auditor))).toMatchObject({ faults, by: auditor.name });

  value(await checkBooks(auditor));
  expect(value(await lastBooksCheck(auditor))).toMatchObject({ faults: [] });
  await until(async () => value(await sealStatus(auditor)).waiting === 0);
  expect(value(await sealStatus(auditor)).last?.hash).toMatch(/^[0-9a-f]{64}$/);
});
