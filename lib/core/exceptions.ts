import { and, desc, eq, inArray, isNull, ne, sql, type SQL } from "drizzle-orm";
import { z } from "zod";
import { db, type Executor, type Tx } from "@/db/client";
import { exceptions, signOffs, type ExceptionKind } from "@/db/schema/core";
import { programmes } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import type { Actor } from "./access/actor";
import { canInProgramme, programmeScope, type Permission } from "./access/permissions";
import type { Subject } from "./audit/write";
import { pageOf, pageSize, type Page } from "./paging";
import { fail, ok, type Result } from "./result";

export type NewException = Omit<typeof exceptions.$inferInsert, "id" | "openedAt" | "closedAt">;
export type Exception = typeof exceptions.$inferSelect & {
  programme: string;
  organisationId: number;
  timeZone: string;
  provider: string;
  rail: (typeof providers.$inferSelect)["rail"];
  /** The proposal that waits for a second person, if there is one. */
  proposalId: number | null;
  proposedBy: string | null;
};

/** Puts things before a person. One that is already open is left as it is. */
export async function openExceptions(tx: Tx, found: NewException[]): Promise<void> {
  for (let at = 0; at < found.length; at += 1000) {
    await tx
      .insert(exceptions)
      .values(found.slice(at, at + 1000))
      .onConflictDoNothing();
  }
}

export async function closeExceptions(tx: Tx, kind: ExceptionKind, subjects: string[]): Promise<void> {
  await tx
    .update(exceptions)
    .set({ closedAt: new Date() })
    .where(and(eq(exceptions.kind, kind), inArray(exceptions.subject, subjects), isNull(exceptions.closedAt)));
}

export function exceptionSubject(id: number): Subject {
  return { kind: "exception", reference: String(id) };
}

async function readExceptions(executor: Executor, where: SQL | undefined, page = 1): Promise<Exception[]> {
  const rows = await executor
    .select({
      exception: exceptions,
      programme: programmes.name,
      organisationId: programmes.organisationId,
      timeZone: programmes.timeZone,
      provider: providers.name,
      rail: providers.rail,
      proposalId: signOffs.id,
      proposedBy: signOffs.askedBy,
    })
    .from(exceptions)
    .innerJoin(programmes, eq(programmes.id, exceptions.programmeId))
    .innerJoin(providers, eq(providers.id, exceptions.providerId))
    .leftJoin(
      signOffs,
      and(
        eq(signOffs.subjectKind, "exception"),
        eq(signOffs.subject, sql`${exceptions.id}::text`),
        eq(signOffs.state, "open"),
      ),
    )
    .where(where)
    .orderBy(desc(exceptions.id))
    .limit(pageSize + 1)
    .offset((page - 1) * pageSize);
  return rows.map(({ exception, ...names }) => ({ ...exception, ...names }));
}

/** Open or closed. */
export async function findException(executor: Executor, actor: Actor, id: number): Promise<Result<Exception>> {
  if (!z.int32().safeParse(id).success) return fail("exception_not_found");
  const [found] = await readExceptions(executor, and(eq(exceptions.id, id), programmeScope(actor, "programme.read")));
  return found ? ok(found) : fail("exception_not_found");
}

export async function listOpenExceptions(actor: Actor, page = 1): Promise<Page<Exception>> {
  const where = and(isNull(exceptions.closedAt), programmeScope(actor, "programme.read"));
  return pageOf(await readExceptions(db(), where, page));
}

/** Open exceptions with someone else's proposal, which the actor may confirm. */
export async function listExceptionsToConfirm(actor: Actor): Promise<Page<Exception>> {
  const isOthers = ne(signOffs.askedById, actor.personId ?? 0);
  const where = and(isNull(exceptions.closedAt), isOthers, programmeScope(actor, "exception.confirm"));
  return pageOf(await readExceptions(db(), where));
}

export function canOnException(actor: Actor, permission: Permission, exception: Exception): boolean {
  return canInProgramme(actor, permission, { id: exception.programmeId, organisationId: exception.organisationId });
}

/** Whether one person has proposed how to settle a record's exception, and is waiting for a second. */
export async function isBeingDecided(tx: Tx, subject: string): Promise<boolean> {
  const proposals = await tx.execute(sql`
    select from exceptions e join sign_offs s on s.subject_kind = 'exception' and s.subject = e.id::text
    where e.subject = ${subject} and e.closed_at is null and s.state = 'open'`);
  return proposals.length > 0;
}
