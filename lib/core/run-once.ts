import { and, eq, lt, sql } from "drizzle-orm";
import { db, only, transact, type Tx } from "@/db/client";
import { requests } from "@/db/schema/core";
import type { Actor } from "./access/actor";
import type { AuditAction } from "./audit/actions";
import { audit, type AuditEntry, type Subject } from "./audit/write";
import { decrypt, encrypt, lookUpHash } from "./keys";
import { fail, ok, type Refusal, type Result } from "./result";

export interface Call {
  actor: Actor;
  action: AuditAction;
  subject?: Subject;
  /** With a key, a repeat gets the first success back, and the same key with other `input` is refused. */
  requestKey?: string;
  input?: unknown;
}

/** What the work wants its audit row to say. */
export type Trail = Pick<AuditEntry, "subject" | "change">;

class Refused extends Error {
  constructor(readonly refusal: Refusal) {
    super(refusal.code);
  }
}

/** Audits a refusal that was decided outside `runOnce`, and returns it. */
export async function refuse(call: Call, refusal: Refusal): Promise<Refusal> {
  const change = refusal.fields && {
    fields: refusal.fields.slice(0, 20).map(({ field, code }) => `${field}: ${code}`),
  };
  await audit(db(), call.actor, { action: call.action, subject: call.subject, outcome: refusal.code, change });
  return refusal;
}

async function remembering<T>(tx: Tx, call: Call, work: () => Promise<Result<T>>): Promise<Result<T>> {
  if (call.requestKey === undefined) return work();
  const request = { actor: call.actor.key, key: call.requestKey };
  const context = `reply:${request.actor}:${request.key}`;
  const isThisRequest = and(eq(requests.actor, request.actor), eq(requests.key, request.key));
  const inputHash = lookUpHash(JSON.stringify([call.action, call.subject, call.input]));

  // A twin that is still running makes this insert wait, so the second click sees the first one's reply.
  const claimed = await tx
    .insert(requests)
    .values({ ...request, inputHash })
    .onConflictDoNothing()
    .returning();
  if (claimed.length === 0) {
    const first = only(await tx.select().from(requests).where(isThisRequest));
    if (!first.encryptedReply || !first.inputHash.equals(inputHash)) return fail("request_key_reused");
    return ok(JSON.parse(decrypt(first.encryptedReply, context).toString()) as T);
  }
  const result = await work();
  if (result.ok) {
    await tx
      .update(requests)
      .set({ encryptedReply: encrypt(JSON.stringify(result.value), context) })
      .where(isThisRequest);
  }
  return result;
}

/**
 * The one way to change anything on someone's behalf. It owns the transaction and writes the audit row in it.
 * A refusal rolls the work back and is audited too. With a request key, the value must survive JSON.
 */
export async function runOnce<T>(call: Call, work: (tx: Tx, trail: Trail) => Promise<Result<T>>): Promise<Result<T>> {
  try {
    return await transact(async (tx) => {
      const result = await remembering(tx, call, async () => {
        const trail: Trail = { subject: call.subject };
        const done = await work(tx, trail);
        if (done.ok) await audit(tx, call.actor, { action: call.action, ...trail });
        return done;
      });
      // Left alone, Drizzle commits whenever the callback returns.
      if (!result.ok) throw new Refused(result);
      return result;
    });
  } catch (error) {
    if (error instanceof Refused) return refuse(call, error.refusal);
    throw error;
  }
}

/** Passes on the result of a look-up. One that was refused is audited, so that prying leaves a trace. */
export async function auditedRead<T>(actor: Actor, subject: Subject, result: Result<T>): Promise<Result<T>> {
  return result.ok ? result : refuse({ actor, action: "access.read", subject }, result);
}

/** A key is remembered for 90 days. After that, the rules on cycles and references still refuse a repeat. */
export async function purgeRequests(): Promise<void> {
  await db()
    .delete(requests)
    .where(lt(requests.at, sql`now() - interval '90 days'`));
}
