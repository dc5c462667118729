import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { db, only } from "@/db/client";
import { auditRows } from "@/db/schema/audit";
import { organisations } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import { systemActor } from "@/lib/core/access/actor";
import { explain, type Refusal } from "@/lib/core/result";
import { railSettingsOf } from "@/lib/providers/rail-settings";
import { createWorld, value } from "@/testing/world";
import { applySetup, saveEntry } from "./apply-setup";
import { getEntry, listEntries } from "./queries";

const operator = systemActor("test");
const rail = {
  kind: "mobile-money",
  url: "https://wallet.example/v1.2/mm",
  account: "account-70013355",
  username: "treasury",
  password: "first-password",
  apiKey: "first-key",
};
const entryOf = async (list, key) => value(await getEntry(operator, list, key)).entry;
const wallet = (code, settings) => ({ code, name: "Sample Wallet", rail: settings });
const storedRail = async (code) =>
  railSettingsOf(only(await db().select().from(providers).where(eq(providers.code, code))));

test("applies a file with every list, fills in the defaults, and changes nothing the second time", async () => {
  const file = {
    organisations: [{ code: "EDU", name: "Sample Ministry of Education" }],
    programmes: [{ code: "MEALS", name: "School meals", organisation: "EDU", currency: "UGX", country: "UG" }],
    providers: [
      { code: "BANK", name: "Sample Bank", rail: { kind: "desk" }, payInInstructions: "Ask at a branch" },
      wallet("WALLET", {
        kind: "mobile-money",
        url: "http://127.0.0.1:9/mm",
        account: "1",
        username: "a",
        password: "b",
      }),
    ],
    voucherGroups: [{ code: "BOOKS", name: "Books", programme: "MEALS", validDays: 60 }],
    merchants: [
      { code: "STALL", name: "Sample Stall", provider: "WALLET", account: "+256770000001", groups: ["BOOKS"] },
    ],
    people: [
      { subject: "bursar", name: "Sample Bursar", roles: [{ role: "payer", organisation: "EDU" }] },
      { subject: "seller", name: "Sample Seller", roles: [{ role: "merchant", merchant: "STALL" }] },
    ],
    clients: [{ code: "schools", organisation: "EDU", programmes: ["MEALS"], sourceIds: ["SCHOOLS"], rights: [] }],
  };
  const ignored = ["voucherGroups", "merchants"];
  expect(value(await applySetup(operator, file))).toEqual({ created: 7, updated: 0, unchanged: 0, ignored });
  expect(await entryOf("programmes", "MEALS")).toMatchObject({ period: "monthly", timeZone: "Africa/Kampala" });
  expect(await entryOf("providers", "WALLET")).toMatchObject({ accountType: "phone", sliceSize: 5000 });
  expect(await entryOf("providers", "BANK")).toMatchObject({ accountType: null });
  expect(await entryOf("clients", "schools")).toEqual(file.clients[0]);

  const audited = await db().$count(auditRows);
  expect(value(await applySetup(operator, file))).toEqual({ created: 0, updated: 0, unchanged: 7, ignored });
  expect(await db().$count(auditRows)).toBe(audited + 1);
  expect(await db().select({ version: providers.routeVersion }).from(providers)).toEqual([
    { version: 1 },
    { version: 1 },
  ]);
});

test("keeps a setting that is left out, and clears one that is null", async () => {
  const desk = { code: "KEPT", name: "Sample Desk", rail: { kind: "desk" } };
  value(await applySetup(operator, { providers: [{ ...desk, sliceSize: 40, accountType: "iban" }] }));
  expect(value(await applySetup(operator, { providers: [{ ...desk, accountType: null }] })).updated).toBe(1);
  expect(await entryOf("providers", "KEPT")).toMatchObject({ sliceSize: 40, accountType: null });
});

const organisation = { code: "NEW", name: "Sample Ministry" };
const programme = { code: "P", name: "Grant", organisation: "NEW", currency: "KES", country: "KE" };
const holding = (role) => ({ people: [{ subject: "s", name: "Sample Person", roles: [role] }] });

test.each([
  ["programs: This field is not known", { programs: [] }],
  ["people: Expected array", { people: {} }],
  ["organisations.1: “NEW” is listed twice", { organisations: [organisation, organisation] }],
  ["organisations.1.code: Use up to 40", { organisations: [organisation, { code: "a b", name: "x" }] }],
  ["programmes.0.currency: Use an ISO 4217", { programmes: [{ ...programme, currency: "KSH" }] }],
  ["programmes.0.country: Use an ISO 3166", { programmes: [{ ...programme, country: "Kenya" }] }],
  ["programmes.0.timeZone: Use an IANA", { programmes: [{ ...programme, timeZone: "Nairobi" }] }],
  ["programmes.0.name: Remove the invisible", { programmes: [{ ...programme, name: "a\0b" }] }],
  [
    "programmes.0.organisation: There is nothing with the code “X”",
    { programmes: [{ ...programme, organisation: "X" }] },
  ],
  ["providers.0.rail.kind: Choose one of: desk, mobile-money", { providers: [wallet("W", { kind: "post" })] }],
  ["providers.0.rail.password: Enter a value", { providers: [wallet("W", { ...rail, password: undefined })] }],
  ["people.0.roles.0.organisation: The payer role needs its organisation", holding({ role: "payer" })],
  [
    "people.0.roles.0.organisation: The admin role takes no organisation",
    holding({ role: "admin", organisation: "NEW" }),
  ],
  ["clients.0.programmes: There is nothing", { clients: [{ code: "c", organisation: "NEW", programmes: ["X"] }] }],
  [
    "clients.0.code: “s” already names a person",
    { ...holding({ role: "auditor" }), clients: [{ code: "s", organisation: "NEW" }] },
  ],
])("applies none of a file, and says “%s”", async (message, lists) => {
  const refusal = await applySetup(operator, { organisations: [organisation], ...lists });
  expect(explain(refusal as Refusal)).toContain(message);
  expect(await db().$count(organisations, eq(organisations.code, "NEW"))).toBe(0);
  expect(await db().$count(auditRows, eq(auditRows.subject, "NEW"))).toBe(0);
});

test("keeps a provider's secrets out of the audit trail, the pages and the stored row", async () => {
  value(await applySetup(operator, { providers: [wallet("SECRET", rail)] }));
  value(await saveEntry(operator, "providers", wallet("SECRET", { ...rail, password: "second-password" }), false));
  expect((await saveEntry(operator, "providers", wallet("SECRET", { ...rail, apiKey: "bad key" }), false)).ok).toBe(
    false,
  );

  const trail = JSON.stringify(await db().select().from(auditRows));
  expect(trail).toContain("railChanged");
  const pages = JSON.stringify([await listEntries(operator, "providers"), await entryOf("providers", "SECRET")]);
  const stored = (await db().select().from(providers)).map(({ railSettings }) => railSettings.toString()).join();
  expect(trail + pages + stored).not.toMatch(/first-password|second-password|first-key|bad key|70013355/);
});

test("keeps secrets that are left out, but never for a new address", async () => {
  const { account, password, apiKey, ...open } = rail;
  const save = (settings) => saveEntry(operator, "providers", wallet("MOVED", settings), false);
  value(await save(rail));
  value(await save({ ...open, tokenUrl: null, pageSize: 10 }));
  expect(await storedRail("MOVED")).toMatchObject({ account, password, apiKey, pageSize: 10 });

  for (const address of ["url", "tokenUrl"]) {
    expect(await save({ ...open, [address]: "https://other.example/mm" })).toMatchObject({
      fields: [{ field: "rail.account" }, { field: "rail.password" }],
    });
  }
  value(await save({ ...open, apiKey: null }));
  expect(await storedRail("MOVED")).toMatchObject({ password });
  expect(await storedRail("MOVED")).not.toHaveProperty("apiKey");
});

test("fixes a programme's currency, cycle and organisation once it has funds", async () => {
  const [unused, funded] = [await createWorld({ funds: null }), await createWorld()];
  const change = (world, settings) =>
    saveEntry(world.admin, "programmes", { ...world.setup.programmes[0], ...settings }, false);
  for (const [field, to] of Object.entries({
    currency: "UGX",
    period: "weekly",
    organisation: unused.codes.organisation,
  })) {
    value(await change(unused, { [field]: to }));
    expect(await change(funded, { [field]: to })).toMatchObject({ fields: [{ field, code: "fixed_once_used" }] });
  }
  value(await change(funded, { name: "Renamed" }));
  expect(await entryOf("programmes", funded.codes.programme)).toMatchObject({ name: "Renamed", currency: "KES" });
});

test("keeps a provider's rail while it has unfinished payouts", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208"]);
  await world.start(["A,10"]);
  const saved = await saveEntry(world.admin, "providers", wallet(world.codes.post, rail), false);
  expect(saved).toMatchObject({ fields: [{ field: "rail.kind", code: "rail_in_use" }] });
});

test("lets only an administrator change the set-up", async () => {
  const world = await createWorld();
  for (const actor of [world.auditor, world.treasurer, world.both, world.clerk]) {
    expect(await applySetup(actor, { organisations: [organisation] })).toMatchObject({ code: "forbidden" });
    expect(await saveEntry(actor, "organisations", organisation, true)).toMatchObject({ code: "forbidden" });
  }
});

test("does not let a form for a new entry, or a stale form, overwrite an entry", async () => {
  const { admin, setup } = await createWorld();
  const { entry, version } = value(await getEntry(admin, "clients", setup.clients[0].code));
  expect(await saveEntry(admin, "clients", entry, true)).toMatchObject({ code: "setup_code_taken" });
  value(await saveEntry(admin, "clients", { ...entry, programmes: [] }, false, version));
  expect(await saveEntry(admin, "clients", entry, false, version)).toMatchObject({ fields: [{ field: "version" }] });
  expect(await entryOf("clients", entry.code)).toMatchObject({ programmes: [] });
});
