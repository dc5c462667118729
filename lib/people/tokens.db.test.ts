import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/client";
import { auditRows } from "@/db/schema/audit";
import { tokens } from "@/db/schema/people";
import { systemActor } from "@/lib/core/access/actor";
import { saveEntry } from "@/lib/setup/apply-setup";
import { actorOf, createWorld, value } from "@/testing/world";
import { actorForToken, issueToken, listTokens, revokeToken } from "./tokens";

const callWith = (token) => actorForToken(token, { via: "api", address: "127.0.0.1", requestId: null });
const label = "Sample script";

test("acts as its owner for 90 days, and is neither stored nor audited in the clear", async () => {
  const { payer } = await createWorld();
  const { token } = value(await issueToken(payer, { label }));
  expect(value(await callWith(token))).toMatchObject({ key: payer.key, grants: payer.grants, origin: { via: "api" } });
  const [{ createdAt, expiresAt }] = await listTokens(payer);
  expect(Math.round((Number(expiresAt) - Number(createdAt)) / 86_400_000)).toBe(90);
  const stored = (await db().select().from(tokens)).map((row) => ({ ...row, hash: row.hash.toString() }));
  expect(JSON.stringify([stored, await db().select().from(auditRows)])).not.toContain(token);
  expect(await callWith(`${token}x`)).toMatchObject({ code: "unauthenticated" });
});

test("stops working when it expires, and the attempt is audited", async () => {
  const { payer } = await createWorld();
  const { id, token } = value(await issueToken(payer, { label, days: 1 }));
  await db()
    .update(tokens)
    .set({ expiresAt: new Date(Date.now() - 1000) })
    .where(eq(tokens.id, id));
  expect(await callWith(token)).toMatchObject({ code: "unauthenticated" });
  expect(await listTokens(payer)).toEqual([]);
  expect(await db().select().from(auditRows).where(eq(auditRows.action, "token.use"))).toContainEqual(
    expect.objectContaining({ subject: String(id), outcome: "unauthenticated" }),
  );
});

test("is revoked by its owner or an administrator, and by nobody else", async () => {
  const { payer, approver, auditor, admin } = await createWorld();
  for (const revoker of [payer, admin]) {
    const { id, token } = value(await issueToken(payer, { label }));
    for (const other of [approver, auditor]) expect(await revokeToken(other, id)).toMatchObject({ code: "not_found" });
    expect(await listTokens(approver)).toEqual([]);
    value(await callWith(token));
    value(await revokeToken(revoker, id));
    expect(await callWith(token)).toMatchObject({ code: "unauthenticated" });
  }
  expect(await revokeToken(admin, 2 ** 40)).toMatchObject({ code: "not_found" });
});

test("is made only by a person who is signed in, never with another token", async () => {
  const { admin } = await createWorld();
  const byToken = value(await callWith(value(await issueToken(admin, { label })).token));
  for (const actor of [byToken, systemActor("test")]) {
    expect(await issueToken(actor, { label })).toMatchObject({ code: "token_needs_sign_in" });
  }
});

test("loses its owner's roles when they do, and they can make no more", async () => {
  const { admin, payer, setup } = await createWorld();
  const { token } = value(await issueToken(payer, { label }));
  const person = setup.people.find(({ name }) => name === payer.name)!;
  value(await saveEntry(admin, "people", { ...person, roles: [] }, false));
  expect(value(await callWith(token)).grants).toEqual([]);
  expect(await issueToken(await actorOf(person.subject), { label })).toMatchObject({ code: "forbidden" });
});

test("is made for a client only by an administrator, who then answers for it", async () => {
  const { admin, auditor, payer, setup } = await createWorld();
  const client = setup.clients[0].code;
  for (const actor of [payer, auditor]) {
    expect(await issueToken(actor, { label, client })).toMatchObject({ code: "forbidden" });
  }
  expect(await issueToken(admin, { label, client: "none" })).toMatchObject({ code: "not_found" });
  const { token } = value(await issueToken(admin, { label, client }));
  expect(value(await callWith(token))).toMatchObject({ kind: "client", name: client, personId: admin.personId });
  expect(await listTokens(auditor, client)).toMatchObject([{ label }]);
  expect(await listTokens(payer, client)).toEqual([]);
});

test("needs a label, and lasts from 1 to 366 days", async () => {
  const { payer } = await createWorld();
  expect(await issueToken(payer, { label: " " })).toMatchObject({ fields: [{ field: "label" }] });
  for (const days of [0, 367, 1.5, "ten"]) {
    expect(await issueToken(payer, { label, days })).toMatchObject({ fields: [{ field: "days" }] });
  }
  expect(await listTokens(payer)).toEqual([]);
});
