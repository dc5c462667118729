import { and, count, desc, eq } from "drizzle-orm";
import { db, only } from "@/db/client";
import { auditRows, seals, unsealed } from "@/db/schema/audit";
import type { Actor } from "../access/actor";
import { can } from "../access/permissions";
import { fail, ok, type Result } from "../result";
import type { AuditRow, Subject } from "./write";

const historyLength = 200;

/** One record's latest successful changes, oldest first. The caller has checked that the actor may see the record. */
export async function historyOf(subject: Subject): Promise<AuditRow[]> {
  const latest = await db()
    .select()
    .from(auditRows)
    .where(
      and(
        eq(auditRows.subject, subject.reference),
        eq(auditRows.subjectKind, subject.kind),
        eq(auditRows.outcome, "ok"),
      ),
    )
    .orderBy(desc(auditRows.id))
    .limit(historyLength);
  return latest.reverse();
}

export interface SealStatus {
  last?: { number: number; at: Date; hash: string };
  /** Audit rows and ledger postings that the worker has yet to seal. */
  waiting: number;
}

export async function sealStatus(actor: Actor): Promise<Result<SealStatus>> {
  if (!can(actor, "audit.read")) return fail("forbidden");
  const [last] = await db()
    .select({ number: seals.number, at: seals.at, hash: seals.hash })
    .from(seals)
    .orderBy(desc(seals.number))
    .limit(1);
  return ok({ last, ...only(await db().select({ waiting: count() }).from(unsealed)) });
}
