import { and, desc, eq, inArray, isNull } from "drizzle-orm";
import { db, type Tx } from "@/db/client";
import { exceptions, type ExceptionKind } from "@/db/schema/core";
import { programmes } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import type { Actor } from "./access/actor";
import { programmeScope } from "./access/permissions";
import { pageOf, pageSize, type Page } from "./paging";

export type NewException = Omit<typeof exceptions.$inferInsert, "id" | "openedAt" | "closedAt">;
export type OpenException = typeof exceptions.$inferSelect & {
  programme: string;
  timeZone: string;
  provider: string;
  rail: (typeof providers.$inferSelect)["rail"];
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

export async function listOpenExceptions(actor: Actor, page = 1): Promise<Page<OpenException>> {
  const rows = await db()
    .select({
      exception: exceptions,
      programme: programmes.name,
      timeZone: programmes.timeZone,
      provider: providers.name,
      rail: providers.rail,
    })
    .from(exceptions)
    .innerJoin(programmes, eq(programmes.id, exceptions.programmeId))
    .innerJoin(providers, eq(providers.id, exceptions.providerId))
    .where(and(isNull(exceptions.closedAt), programmeScope(actor, "programme.read")))
    .orderBy(desc(exceptions.id))
    .limit(pageSize + 1)
    .offset((page - 1) * pageSize);
  return pageOf(rows.map(({ exception, ...names }) => ({ ...exception, ...names })));
}
