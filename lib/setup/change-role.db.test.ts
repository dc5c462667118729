import { eq } from "drizzle-orm";
import { beforeEach, expect, test } from "vitest";
import { db } from "@/db/client";
import { grants, people } from "@/db/schema/people";
import { systemActor } from "@/lib/core/access/actor";
import { actorOf, value } from "@/testing/world";
import { applySetup } from "./apply-setup";
import { changeRole } from "./change-role";

const admin = { role: "admin" };
const payer = { role: "payer", organisation: "ONE" };
const rolesOf = async (subject) => (await actorOf(subject)).grants.map(({ role }) => role).sort();
let first, second;

beforeEach(async () => {
  const setup = {
    organisations: ["ONE", "TWO"].map((code) => ({ code, name: `Sample ${code}` })),
    people: Object.entries({ first: [admin], second: [admin], staff: [payer] }).map(([subject, roles]) => ({
      subject,
      name: `Sample ${subject}`,
      roles,
    })),
  };
  value(await applySetup(systemActor("test"), setup));
  [first, second] = [await actorOf("first"), await actorOf("second")];
});

test("does not bring back a role that a colleague removes at the same moment", async () => {
  const results = await Promise.all([
    changeRole(first, "staff", "remove", payer),
    changeRole(second, "staff", "add", { role: "auditor" }),
  ]);
  results.forEach(value);
  expect(await rolesOf("staff")).toEqual(["auditor"]);
});

test("gives a role once, and removes it in one organisation only", async () => {
  const elsewhere = { ...payer, organisation: "TWO" };
  for (const role of [elsewhere, elsewhere]) value(await changeRole(first, "staff", "add", role));
  expect(await rolesOf("staff")).toEqual(["payer", "payer"]);
  value(await changeRole(first, "staff", "remove", payer));
  expect(await rolesOf("staff")).toEqual(["payer"]);
});

test.each([
  [{ role: "approver" }, "organisation", "scope_needed"],
  [{ role: "clerk", provider: "NONE" }, "provider", "code_unknown"],
  [{ role: "merchant", merchant: "SHOP" }, "role", "one_of"],
])("refuses the role %j, naming the field", async (role, field, code) => {
  expect(await changeRole(first, "staff", "add", role)).toMatchObject({ fields: [{ field, code }] });
  expect(await rolesOf("staff")).toEqual(["payer"]);
});

test("changes roles only for an administrator, and only of someone who exists", async () => {
  expect(await changeRole(await actorOf("staff"), "staff", "add", admin)).toMatchObject({ code: "forbidden" });
  expect(await changeRole(first, "nobody", "add", admin)).toMatchObject({ code: "not_found" });
});

test("keeps one administrator when two remove each other at once", async () => {
  const results = await Promise.all([
    changeRole(first, "second", "remove", admin),
    changeRole(second, "first", "remove", admin),
  ]);
  expect(results.filter(({ ok }) => !ok)).toMatchObject([{ code: "setup_last_admin" }]);
  expect(await db().$count(grants, eq(grants.role, "admin"))).toBe(1);
});

test("keeps the last administrator who can still sign in", async () => {
  const [former] = await db()
    .insert(people)
    .values({ issuer: "https://former.example", subject: "old", name: "Sample old" })
    .returning();
  await db().insert(grants).values({ personId: former.id, role: "admin" });
  value(await changeRole(first, "second", "remove", admin));
  expect(await changeRole(first, "first", "remove", admin)).toMatchObject({ code: "setup_last_admin" });
  expect(await rolesOf("first")).toEqual(["admin"]);
});
