import { expect, test } from "vitest";
import { cancelBatch } from "@/lib/batches/cancel-batch";
import { listPaymentsOfBeneficiary } from "@/lib/batches/payments-of-beneficiary";
import type { Actor } from "@/lib/core/access/actor";
import { createWorld, value } from "@/testing/world";
import { editBeneficiary } from "./edit-beneficiary";
import { findByAccount } from "./find-by-account";
import { getBeneficiary, searchBeneficiaries, type BeneficiarySearch } from "./queries";

const withNames = "payee_id,provider,account,name";

/** Follows every page. */
async function found(actor: Actor, search: BeneficiarySearch = {}): Promise<string[]> {
  const { items, more } = await searchBeneficiaries(actor, search);
  const rest = more ? await found(actor, { ...search, after: items.at(-1)?.id }) : [];
  return [...items.map(({ payeeId }) => payeeId), ...rest];
}

test("finds people by the start of their id or of any words in their name", async () => {
  const world = await createWorld();
  const rows = ["AB-1,,,Sample Élan-Two", "AB-2,,,Example O'Three", "A_3,,,Sample Able", "XAB,,,مثال اسم"];
  await world.register(rows, world.payer, withNames);
  const by = (text: string) => found(world.payer, { text });
  expect(await by("AB-")).toEqual(["AB-1", "AB-2", "A_3"]);
  expect(await by("ab-2")).toEqual(["AB-2"]);
  expect(await by("A_3")).toEqual(["A_3"]);
  expect(await by("éla sam")).toEqual(["AB-1"]);
  expect(await by("élan-two")).toEqual(["AB-1"]);
  expect(await by("o'thr")).toEqual(["AB-2"]);
  expect(await by("مث")).toEqual(["XAB"]);
  for (const text of ["%", "_", "\\", "'", "!&|(", ":*", "ample", "z\0", "\ud800"]) expect(await by(text)).toEqual([]);
});

test("pages through common and rare names without losing or repeating anyone", async () => {
  const world = await createWorld();
  const ids = Array.from({ length: 2100 }, (_, n) => `P${String(n).padStart(4, "0")}`);
  const isRare = (_: string, n: number) => n === 3 || n >= 2070;
  const isCommon = (_: string, n: number) => n < 60;
  const rows = ids.map((id, n) => `${id},,,${isRare(id, n) ? "Rare" : ""} ${isCommon(id, n) ? "Common" : ""}`);
  await world.register(rows.toReversed(), world.payer, withNames);
  expect(await found(world.payer, { text: "rare" })).toEqual(ids.filter(isRare));
  expect(await found(world.payer, { text: "common" })).toEqual(ids.filter(isCommon));
  expect(await found(world.payer, { text: "P20" })).toEqual(ids.slice(2000));
});

test("pages an auditor from one organisation into the next", async () => {
  const worlds = [await createWorld(), await createWorld()];
  const ids = Array.from({ length: 30 }, (_, n) => `BOTH-${n + 10}`);
  for (const world of worlds) await world.register(ids.map((id) => `${id},,`));
  expect(await found(worlds[0].auditor, { text: "BOTH-" })).toEqual([...ids, ...ids]);
  expect(await found(worlds[0].auditor, { organisation: worlds[1].codes.organisation })).toEqual(ids);
});

test("filters by provider, and says who cannot be paid and why", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208", "B,MOMO,0710000001", "C,POST,", "D,,00451209"]);
  const [{ id }] = (await searchBeneficiaries(world.payer)).items;
  value(await editBeneficiary(world.payer, id, { version: 1, active: false }));
  expect(await found(world.payer, { provider: world.codes.post })).toEqual(["A", "C"]);
  expect(await found(world.payer, { provider: "NOWHERE" })).toEqual([]);
  expect((await searchBeneficiaries(world.payer, { unpayable: true })).items).toMatchObject([
    { payeeId: "A", obstacle: "inactive" },
    { payeeId: "C", obstacle: "no_account" },
    { payeeId: "D", obstacle: "no_provider" },
  ]);
});

test("shows beneficiaries to no administrator, treasurer or clerk", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208"]);
  const [{ id }] = (await searchBeneficiaries(world.payer)).items;
  for (const actor of [world.admin, world.treasurer, world.clerk]) {
    expect(await found(actor)).toEqual([]);
    expect((await getBeneficiary(actor, id)).ok).toBe(false);
    expect(await findByAccount(actor, { account: "00451208" })).toMatchObject({ code: "forbidden" });
  }
});

test("finds a whole account in any spelling, and everyone who shares it", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001", "B,POST,00451208", "C,POST,00451208"]);
  const holder = async (account: string) =>
    value(await getBeneficiary(world.payer, value(await findByAccount(world.approver, { account })).id));
  for (const account of ["0710000001", "+254 710 000001"]) {
    expect(await holder(account)).toMatchObject({ payeeId: "A", sharesAccount: false });
  }
  const sharer = await holder("0045 1208");
  expect(sharer.sharesAccount).toBe(true);
  expect(await found(world.payer, { sameAccountAs: sharer.id })).toEqual(["B", "C"]);
  for (const account of ["451208", "?"]) {
    expect(await findByAccount(world.payer, { account })).toMatchObject({ code: "beneficiary_not_found" });
  }
});

test("lists a beneficiary's payments, newest first, to their own organisation only", async () => {
  const [world, other] = [await createWorld(), await createWorld()];
  await world.register(["A,MOMO,0710000001", "B,MOMO,0710000002"]);
  const paid = await world.finished((await world.start(["B,1", "A,40"])).reference);
  value(await cancelBatch(world.payer, (await world.upload(["A,41"], { cycle: "2027-02" })).reference));
  await world.upload(["A,42"], { cycle: "2027-02" });
  await world.upload(["A,43", "NOBODY,1"], { cycle: "2027-03" });
  const [beneficiary] = (await searchBeneficiaries(world.payer)).items;
  expect((await listPaymentsOfBeneficiary(world.payer, beneficiary)).items).toMatchObject([
    { cycle: "2027-02", amountMinor: "4200", status: "pending", sent: false },
    { cycle: "2027-02", amountMinor: "4100", status: "cancelled" },
    { batch: paid.reference, row: 3, amountMinor: "4000", status: "paid", sent: true },
  ]);
  expect((await listPaymentsOfBeneficiary(other.payer, beneficiary)).items).toEqual([]);
});
