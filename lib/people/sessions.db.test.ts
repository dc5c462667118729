import { eq, sql } from "drizzle-orm";
import { afterEach, expect, test, vi } from "vitest";
import { db } from "@/db/client";
import { auditRows } from "@/db/schema/audit";
import { sessions } from "@/db/schema/people";
import { systemActor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { applySetup } from "@/lib/setup/apply-setup";
import { actorOf, value } from "@/testing/world";
import { hashOf } from "./secrets";
import { actorForSession, closeSession, openSession, purgeSessions } from "./sessions";

const origin = { via: "portal", address: "127.0.0.1", requestId: null } as const;
const signIn = (subject) => openSession({ subject, name: "Sample Person" }, origin);
const visit = (id) => actorForSession(id, origin, true);
const poll = (id) => actorForSession(id, origin, false);

async function pass(id, minutes) {
  const earlier = (column) => sql`${column} - make_interval(mins => ${minutes})`;
  await db()
    .update(sessions)
    .set({ startedAt: earlier(sessions.startedAt), lastSeenAt: earlier(sessions.lastSeenAt) })
    .where(eq(sessions.idHash, hashOf(id)));
}

async function actionsOf(subject) {
  const rows = await db()
    .select()
    .from(auditRows)
    .where(eq(auditRows.actor, (await actorOf(subject)).key))
    .orderBy(auditRows.id);
  return rows.map(({ action }) => action);
}

afterEach(() => vi.unstubAllEnvs());

test("records someone new with no role, and does not store their session's id", async () => {
  const id = await signIn("new");
  expect(await visit(id)).toMatchObject({ name: "Sample Person", grants: [] });
  expect((await db().select().from(sessions)).map(({ idHash }) => idHash.toString())).not.toContain(id);
  expect(await visit(`${id}x`)).toBeUndefined();
});

test("ends a session after 30 idle minutes, and audits that once", async () => {
  const id = await signIn("idle");
  await pass(id, 31);
  expect(await Promise.all([visit(id), visit(id)])).toEqual([undefined, undefined]);
  expect(await actionsOf("idle")).toEqual(["session.open", "session.expire"]);
});

test("takes the idle limit from its setting", async () => {
  vi.stubEnv("ANNONA_IDLE_MINUTES", "5");
  const id = await signIn("brief");
  await pass(id, 6);
  expect(await visit(id)).toBeUndefined();
});

test("does not let background polling put off the time-out", async () => {
  const id = await signIn("polling");
  await pass(id, 20);
  expect(await poll(id)).toBeDefined();
  await pass(id, 20);
  expect(await poll(id)).toBeUndefined();
});

test("keeps a session that is in use, but for no more than 12 hours", async () => {
  const id = await signIn("busy");
  for (let minutes = 25; minutes < 12 * 60; minutes += 25) {
    await pass(id, 25);
    expect(await visit(id)).toBeDefined();
  }
  await pass(id, 25);
  expect(await visit(id)).toBeUndefined();
});

test("ends a session at sign-out, and leaves the person's other one", async () => {
  const [here, there] = [await signIn("leaving"), await signIn("leaving")];
  await closeSession(here, origin);
  expect(await visit(here)).toBeUndefined();
  expect(await visit(there)).toBeDefined();
  expect(await actionsOf("leaving")).toEqual(["session.open", "session.open", "session.close"]);
});

test("ends access as soon as a role is taken away", async () => {
  const give = async (roles) =>
    value(await applySetup(systemActor("test"), { people: [{ subject: "moved", name: "Sample Person", roles }] }));
  await give([{ role: "auditor" }]);
  const id = await signIn("moved");
  expect(can((await visit(id))!, "audit.read")).toBe(true);
  await give([]);
  expect(can((await visit(id))!, "audit.read")).toBe(false);
});

test("purges abandoned sessions and no others", async () => {
  const [old, fresh] = [await signIn("gone"), await signIn("gone")];
  await pass(old, 13 * 60);
  await purgeSessions();
  expect(await db().$count(sessions, eq(sessions.idHash, hashOf(old)))).toBe(0);
  expect(await visit(fresh)).toBeDefined();
});
