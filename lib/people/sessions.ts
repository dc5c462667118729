import { eq, lt } from "drizzle-orm";
import { z } from "zod";
import { db, only, transact } from "@/db/client";
import { people, sessions } from "@/db/schema/people";
import type { Actor } from "@/lib/core/access/actor";
import type { Origin } from "@/lib/core/access/origin";
import { audit } from "@/lib/core/audit/write";
import { searchable } from "@/lib/core/parse";
import { peopleIssuer, readSettings } from "@/lib/core/settings";
import { personActor, strangerActor } from "./actors";
import { hashOf, newSecret } from "./secrets";

const longestSessionMs = 12 * 3600 * 1000;

export function idleLimitMs(): number {
  return (
    readSettings(z.object({ ANNONA_IDLE_MINUTES: z.coerce.number().positive().default(30) })).ANNONA_IDLE_MINUTES *
    60_000
  );
}

/** Someone new is recorded with no role, so that an administrator can find them and give them one. */
export async function openSession(
  identity: { subject: string; name?: string | null },
  origin: Origin,
): Promise<string> {
  const { subject } = identity;
  const name = searchable(identity.name ?? "") || subject;
  const lastSignedInAt = new Date();
  const person = only(
    await db()
      .insert(people)
      .values({ issuer: peopleIssuer(), subject, name, lastSignedInAt })
      .onConflictDoUpdate({ target: [people.issuer, people.subject], set: { lastSignedInAt } })
      .returning(),
  );
  const actor = await personActor(person.id, origin);
  const sessionId = newSecret();
  await transact(async (tx) => {
    await tx.insert(sessions).values({ idHash: hashOf(sessionId), personId: person.id });
    await audit(tx, actor, { action: "session.open", subject: { kind: "person", reference: subject } });
  });
  return sessionId;
}

export async function recordFailedSignIn(reason: string, origin: Origin): Promise<void> {
  await audit(db(), strangerActor(origin), { action: "session.open", outcome: "unauthenticated", change: { reason } });
}

export async function closeSession(
  sessionId: string,
  origin: Origin,
  action: "session.close" | "session.expire" = "session.close",
): Promise<void> {
  const isThisSession = eq(sessions.idHash, hashOf(sessionId));
  const [session] = await db().select().from(sessions).where(isThisSession);
  if (!session) return;
  const actor = await personActor(session.personId, origin);
  await transact(async (tx) => {
    const closed = await tx.delete(sessions).where(isThisSession).returning();
    if (closed.length > 0) await audit(tx, actor, { action });
  });
}

/** `active` is false for a page's own background polling, which must not keep an unattended desk signed in. */
export async function actorForSession(sessionId: string, origin: Origin, active: boolean): Promise<Actor | undefined> {
  const isThisSession = eq(sessions.idHash, hashOf(sessionId));
  const [session] = await db().select().from(sessions).where(isThisSession);
  if (!session) return undefined;
  const idleMs = Date.now() - session.lastSeenAt.getTime();
  if (idleMs > idleLimitMs() || Date.now() - session.startedAt.getTime() > longestSessionMs) {
    await closeSession(sessionId, origin, "session.expire");
    return undefined;
  }
  // Not on every request: that would make each page view a write.
  if (active && idleMs > idleLimitMs() / 100) {
    await db().update(sessions).set({ lastSeenAt: new Date() }).where(isThisSession);
  }
  return personActor(session.personId, origin);
}

export async function purgeSessions(): Promise<void> {
  await db()
    .delete(sessions)
    .where(lt(sessions.startedAt, new Date(Date.now() - longestSessionMs)));
}
