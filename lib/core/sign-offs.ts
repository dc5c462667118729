import { and, desc, eq } from "drizzle-orm";
import { z } from "zod";
import { db, type Tx } from "@/db/client";
import { signOffs } from "@/db/schema/core";
import { programmes } from "@/db/schema/programmes";
import type { Actor } from "./access/actor";
import { canInProgramme, programmeScope, type Permission } from "./access/permissions";
import type { Subject } from "./audit/write";
import { withoutNumbers } from "./log";
import { pageSize } from "./paging";
import { parse } from "./parse";
import { fail, ok, type Result } from "./result";
import { runOnce } from "./run-once";

export type SignOff = typeof signOffs.$inferSelect;

/** What a feature does with its requests. It is wired in at start-up, so that core need not import it. */
export interface SignOffHandler {
  /** What the second person needs, in the request's programme. */
  permission: Permission;
  /** Runs in the confirming transaction. A refusal undoes it all, and leaves the request open. */
  onConfirmed(tx: Tx, actor: Actor, signOff: SignOff): Promise<Result<unknown>>;
}

const handlers = new Map<string, SignOffHandler>();

export function registerSignOff(kind: string, handler: SignOffHandler): void {
  handlers.set(kind, handler);
}

function handlerOf({ kind }: SignOff): SignOffHandler {
  const handler = handlers.get(kind);
  if (!handler) throw new Error(`No sign-off handler is wired for ${kind}`);
  return handler;
}

/** A few written sentences. */
export const statement = z
  .string()
  .trim()
  .min(1)
  .max(2000)
  .regex(/^[\P{Cc}\t\r\n]*$/u, "control_characters");

/** People paste from statements and letters, which quote accounts. */
function scrubbed(text: string): string {
  return withoutNumbers(text.replace(/\s+/g, " ")).toWellFormed();
}

export interface NewSignOff extends Pick<SignOff, "kind" | "programmeId" | "payload" | "reason"> {
  subject: Subject;
}

/** For a use case that has already checked the actor's right to ask. */
export async function askForSignOff(tx: Tx, actor: Actor, wanted: NewSignOff): Promise<Result<SignOff>> {
  // With no person behind it, anyone could pass for the second.
  if (actor.personId === null) return fail("forbidden");
  const [asked] = await tx
    .insert(signOffs)
    .values({
      ...wanted,
      subjectKind: wanted.subject.kind,
      subject: wanted.subject.reference,
      reason: scrubbed(wanted.reason),
      askedById: actor.personId,
      askedBy: actor.name,
    })
    .onConflictDoNothing()
    .returning();
  return asked ? ok(asked) : fail("sign_off_already_open");
}

/** Newest first, for a subject that the caller has already been allowed to see. */
export function signOffsOf({ kind, reference }: Subject): Promise<SignOff[]> {
  return db()
    .select()
    .from(signOffs)
    .where(and(eq(signOffs.subjectKind, kind), eq(signOffs.subject, reference)))
    .orderBy(desc(signOffs.id))
    .limit(pageSize);
}

const answers = { confirm: "confirmed", decline: "declined", withdraw: "withdrawn" } as const;
export type Answer = keyof typeof answers;

export const answerInputs = {
  confirm: z.strictObject({ note: statement.optional() }),
  decline: z.strictObject({ note: statement }),
  withdraw: z.strictObject({ note: statement.optional() }),
};

/** Only a different person confirms or declines, and only the one who asked withdraws. A token counts as its issuer. */
export function answerSignOff(
  actor: Actor,
  id: number,
  answer: Answer,
  input: unknown = {},
  requestKey?: string,
): Promise<Result<{ id: number; status: SignOff["state"] }>> {
  return runOnce({ actor, action: `signOff.${answer}`, input: [id, input], requestKey }, async (tx, trail) => {
    if (!z.int32().safeParse(id).success) return fail("sign_off_not_found");
    const [found] = await tx
      .select({ signOff: signOffs, programme: programmes })
      .from(signOffs)
      .innerJoin(programmes, eq(programmes.id, signOffs.programmeId))
      .where(and(eq(signOffs.id, id), programmeScope(actor, "programme.read")))
      .for("no key update", { of: signOffs });
    if (!found) return fail("sign_off_not_found");
    const { signOff, programme } = found;
    const handler = handlerOf(signOff);
    const isOwn = signOff.askedById === actor.personId;
    if (isOwn && answer !== "withdraw") return fail("sign_off_own");
    const isAllowed = answer === "withdraw" ? isOwn : canInProgramme(actor, handler.permission, programme);
    if (!isAllowed || actor.personId === null) return fail("forbidden");
    if (signOff.state !== "open") return fail("sign_off_answered", { state: signOff.state });
    const parsed = parse(answerInputs[answer], input);
    if (!parsed.ok) return parsed;

    if (answer === "confirm") {
      const done = await handler.onConfirmed(tx, actor, signOff);
      if (!done.ok) return done;
    }
    const state = answers[answer];
    const note = parsed.value.note && scrubbed(parsed.value.note);
    await tx
      .update(signOffs)
      .set({ state, note, answeredById: actor.personId, answeredBy: actor.name, answeredAt: new Date() })
      .where(eq(signOffs.id, id));
    trail.subject = { kind: signOff.subjectKind, reference: signOff.subject };
    trail.change = { proposal: id, proposedBy: signOff.askedBy, note };
    return ok({ id, status: state });
  });
}
