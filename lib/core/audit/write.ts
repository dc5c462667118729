import { sql } from "drizzle-orm";
import { only, query, type Executor } from "@/db/client";
import { auditRows } from "@/db/schema/audit";
import type { Actor } from "../access/actor";
import { tagOf } from "../keys";
import type { AuditAction } from "./actions";

export type AuditRow = typeof auditRows.$inferSelect;

export interface Subject {
  kind: string;
  reference: string;
}

export interface AuditEntry {
  action: AuditAction;
  subject?: Subject;
  outcome?: string;
  /** What changed. Never a secret or an account number. */
  change?: Record<string, unknown>;
}

/** The exact text that a row's tag and its seal cover. Changing it would break every stored tag. */
export function auditRowText(row: Omit<AuditRow, "tag">): string {
  const { id, at, actor, actorName, via, address, requestId, action, subjectKind, subject, outcome, change } = row;
  return JSON.stringify([
    "audit",
    id,
    at,
    actor,
    actorName,
    via,
    address,
    requestId,
    action,
    subjectKind,
    subject,
    outcome,
    change,
  ]);
}

/** Text as PostgreSQL will hand it back, or the tag would not match. */
function storable(text: string): string {
  return text.slice(0, 300).replaceAll("\0", "").toWellFormed();
}

export async function audit(executor: Executor, actor: Actor, entry: AuditEntry): Promise<void> {
  const next = only(await query<{ id: string }>(executor, sql`select nextval('audit_rows_id_seq') as id`));
  const row = {
    id: Number(next.id),
    at: new Date(),
    actor: actor.key,
    actorName: storable(actor.name),
    ...actor.origin,
    action: entry.action,
    subjectKind: entry.subject?.kind ?? null,
    subject: entry.subject ? storable(entry.subject.reference) : null,
    outcome: entry.outcome ?? "ok",
    change: entry.change ? JSON.stringify(entry.change) : null,
  };
  await executor.insert(auditRows).values({ ...row, tag: tagOf(auditRowText(row)) });
}

/** The fields whose values differ, as `{field: {from, to}}`. Undefined when none does. */
export function differences<T extends object>(before: T | undefined, after: T): Record<string, unknown> | undefined {
  const changed = (Object.keys(after) as (keyof T & string)[])
    .filter((key) => JSON.stringify(before?.[key] ?? null) !== JSON.stringify(after[key] ?? null))
    .map((key) => [key, before ? { from: before[key] ?? null, to: after[key] ?? null } : after[key]] as const);
  return changed.length > 0 ? Object.fromEntries(changed) : undefined;
}
