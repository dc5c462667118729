import { and, desc, eq, gt, isNull, or, type SQL } from "drizzle-orm";
import { z } from "zod";
import { db, only, type Tx } from "@/db/client";
import { clients, tokens } from "@/db/schema/people";
import type { Actor } from "@/lib/core/access/actor";
import type { Origin } from "@/lib/core/access/origin";
import { can } from "@/lib/core/access/permissions";
import { code, line, parse, searchable } from "@/lib/core/parse";
import { fail, ok, type Result } from "@/lib/core/result";
import { refuse, runOnce } from "@/lib/core/run-once";
import { clientActor, personActor, strangerActor } from "./actors";
import { hashOf, newSecret } from "./secrets";

type Token = typeof tokens.$inferSelect;
export type TokenView = Pick<Token, "id" | "label" | "createdAt" | "expiresAt">;

export const tokenInput = z.strictObject({
  label: line(100),
  days: z.int().min(1).max(366).default(90),
  /** A client's code. Without it, the token is the actor's own. */
  client: code.optional(),
});

function isLive(): SQL | undefined {
  return and(isNull(tokens.revokedAt), or(isNull(tokens.expiresAt), gt(tokens.expiresAt, new Date())));
}

export async function insertToken(
  tx: Tx,
  token: Omit<typeof tokens.$inferInsert, "hash">,
): Promise<{ id: number; token: string }> {
  const secret = `annona_${newSecret()}`;
  const { id } = only(
    await tx
      .insert(tokens)
      .values({ ...token, hash: hashOf(secret) })
      .returning(),
  );
  return { id, token: secret };
}

/** The token is returned once and cannot be shown again. */
export function issueToken(actor: Actor, input: unknown): Promise<Result<{ id: number; token: string }>> {
  return runOnce({ actor, action: "token.issue" }, async (tx, trail) => {
    // Otherwise a stolen token could renew itself for ever.
    if (actor.kind !== "person" || actor.origin.via !== "portal") return fail("token_needs_sign_in");
    const parsed = parse(tokenInput, input);
    if (!parsed.ok) return parsed;
    const { label, days, client: clientCode } = parsed.value;
    if (clientCode ? !can(actor, "setup.change") : actor.grants.length === 0) return fail("forbidden");
    const [client] = clientCode ? await tx.select().from(clients).where(eq(clients.code, clientCode)) : [];
    if (clientCode && !client) return fail("not_found");

    const owner = client ? { clientId: client.id } : { personId: actor.personId };
    const expiresAt = new Date(Date.now() + days * 24 * 3600 * 1000);
    const issued = await insertToken(tx, { ...owner, label, expiresAt, issuedBy: actor.personId });
    trail.subject = { kind: "token", reference: String(issued.id) };
    trail.change = { label, client: clientCode, expiresAt };
    return ok(issued);
  });
}

/** People revoke their own tokens, and administrators anyone's. */
export function revokeToken(actor: Actor, id: number): Promise<Result<null>> {
  return runOnce({ actor, action: "token.revoke", subject: { kind: "token", reference: String(id) } }, async (tx) => {
    const mayRevoke = can(actor, "setup.change")
      ? undefined
      : eq(tokens.personId, actor.kind === "person" ? (actor.personId ?? 0) : 0);
    if (!z.int32().safeParse(id).success) return fail("not_found");
    const revoked = await tx
      .update(tokens)
      .set({ revokedAt: new Date() })
      .where(and(eq(tokens.id, id), mayRevoke, isLive()))
      .returning();
    return revoked.length > 0 ? ok(null) : fail("not_found");
  });
}

/** The actor's own live tokens or, for those who may see the set-up, a client's. */
export async function listTokens(actor: Actor, clientCode?: string): Promise<TokenView[]> {
  if (clientCode !== undefined && !can(actor, "setup.read")) return [];
  const owner =
    clientCode === undefined
      ? eq(tokens.personId, actor.kind === "person" ? (actor.personId ?? 0) : 0)
      : eq(clients.code, searchable(clientCode));
  const { id, label, createdAt, expiresAt } = tokens;
  return db()
    .select({ id, label, createdAt, expiresAt })
    .from(tokens)
    .leftJoin(clients, eq(clients.id, tokens.clientId))
    .where(and(owner, isLive()))
    .orderBy(desc(id));
}

export async function actorForToken(secret: string, origin: Origin): Promise<Result<Actor>> {
  const [token] = await db()
    .select()
    .from(tokens)
    .where(eq(tokens.hash, hashOf(secret)));
  // An unknown token is only logged: auditing it would let anyone fill a table that can never be emptied.
  if (!token) return fail("unauthenticated");
  if (token.revokedAt || (token.expiresAt && token.expiresAt <= new Date())) {
    const subject = { kind: "token", reference: String(token.id) };
    return refuse({ actor: strangerActor(origin), action: "token.use", subject }, fail("unauthenticated"));
  }
  return ok(
    await (token.clientId
      ? clientActor(token.clientId, token.issuedBy, origin)
      : personActor(token.personId ?? 0, origin)),
  );
}
