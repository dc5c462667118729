import { eq } from "drizzle-orm";
import { db, type Executor } from "@/db/client";
import { programmes } from "@/db/schema/programmes";
import type { Actor } from "@/lib/core/access/actor";
import { can, canInProgramme, programmeScope, type Permission } from "@/lib/core/access/permissions";
import type { ErrorCode } from "@/lib/core/errors";
import type { Book } from "@/lib/core/ledger/accounts";
import { searchable } from "@/lib/core/parse";
import { fail, ok, type Result } from "@/lib/core/result";

export type Programme = typeof programmes.$inferSelect;

export function bookOf(programme: Programme): Book {
  return { programmeId: programme.id, currency: programme.currency };
}

/** A record outside the actor's scope does not exist for them. One that they can see but not act on is forbidden. */
export function guard<Found extends { programme: Programme }>(
  actor: Actor,
  permission: Permission,
  found: Found | undefined,
  missing: ErrorCode,
): Result<Found> {
  if (!found || !canInProgramme(actor, "programme.read", found.programme)) return fail(missing);
  return canInProgramme(actor, permission, found.programme) ? ok(found) : fail("forbidden");
}

export function programmesWhere(actor: Actor, permission: Permission, executor: Executor = db()): Promise<Programme[]> {
  return executor.select().from(programmes).where(programmeScope(actor, permission)).orderBy(programmes.name);
}

/** Without a code, it is the one programme where the actor has the permission. */
export async function findProgramme(
  executor: Executor,
  actor: Actor,
  code: string | undefined,
  permission: Permission,
): Promise<Result<Programme>> {
  if (code === undefined) {
    if (!can(actor, permission)) return fail("forbidden");
    const [first, second] = await programmesWhere(actor, permission, executor);
    return first && !second ? ok(first) : fail("programme_ambiguous");
  }
  const [found] = await executor
    .select({ programme: programmes })
    .from(programmes)
    .where(eq(programmes.code, searchable(code)));
  const allowed = guard(actor, permission, found, "programme_not_found");
  return allowed.ok ? ok(allowed.value.programme) : allowed;
}
