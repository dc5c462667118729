import { and, desc, eq, gte, like, lt, ne, sql, type SQL } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/client";
import { auditRows } from "@/db/schema/audit";
import { clients, people } from "@/db/schema/people";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import type { AuditRow } from "@/lib/core/audit/write";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { line, parse } from "@/lib/core/parse";
import { parseReference } from "@/lib/core/references";
import { fail, invalid, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { csvDownload, type CsvCell, type CsvFlavour, type Download } from "@/lib/core/tables/write-csv";

const dayMs = 24 * 3600 * 1000;
const day = z.iso.date().regex(/^(19|2\d)/);

const trailFilter = z.object({
  /** Days in UTC, both included. */
  from: day.optional(),
  to: day.optional(),
  /** An actor's key, or `system` for the worker and every command. */
  actor: line(100).optional(),
  action: line(100).optional(),
  subject: line(300).optional(),
  outcome: z.literal("refused").optional(),
  /** The last id of the page before. */
  after: z.coerce.number().int().positive().optional(),
});
type TrailFilter = z.output<typeof trailFilter>;

function readFilter(actor: Actor, input: unknown): Result<TrailFilter> {
  if (!can(actor, "audit.read")) return fail("forbidden");
  const parsed = parse(trailFilter, input);
  if (!parsed.ok) return parsed;
  const { from, to } = parsed.value;
  return from && to && to < from ? invalid("period", "invalid") : parsed;
}

/** A batch's story includes what happened to its payout lists. */
function isAbout(subject: string): SQL {
  const ours = parseReference(subject) ? subject.toUpperCase() : subject;
  const lists = sql`select o.reference || '-S' || s.number from payout_orders o join slices s on s.order_id = o.id where o.reference = ${ours}`;
  return sql`${auditRows.subject} = any(array[${subject}::text, ${ours}::text] || array(${lists}))`;
}

function newest({ from, to, actor, action, subject, outcome, after }: TrailFilter, limit: number): Promise<AuditRow[]> {
  const byActor = (key: string): SQL =>
    key === "system" ? like(auditRows.actor, "system:%") : eq(auditRows.actor, key);
  return db()
    .select()
    .from(auditRows)
    .where(
      and(
        from ? gte(auditRows.at, new Date(from)) : undefined,
        to ? lt(auditRows.at, new Date(Date.parse(to) + dayMs)) : undefined,
        actor ? byActor(actor) : undefined,
        action ? eq(auditRows.action, action) : undefined,
        subject ? isAbout(subject) : undefined,
        outcome ? ne(auditRows.outcome, "ok") : undefined,
        after ? lt(auditRows.id, after) : undefined,
      ),
    )
    .orderBy(desc(auditRows.id))
    .limit(limit);
}

export async function listTrail(actor: Actor, input: unknown): Promise<Result<Page<AuditRow>>> {
  const filter = readFilter(actor, input);
  return filter.ok ? ok(pageOf(await newest(filter.value, pageSize + 1))) : filter;
}

/** The people and clients that the trail can be narrowed to. */
export async function listTrailActors(actor: Actor): Promise<{ key: string; name: string }[]> {
  if (!can(actor, "audit.read")) return [];
  const [persons, systems] = await Promise.all([
    db().select({ id: people.id, name: people.name }).from(people).orderBy(people.name),
    db().select({ id: clients.id, name: clients.code }).from(clients).orderBy(clients.code),
  ]);
  return [
    ...persons.map(({ id, name }) => ({ key: `person:${id}`, name })),
    ...systems.map(({ id, name }) => ({ key: `client:${id}`, name })),
  ];
}

const columns: Record<string, (row: AuditRow) => CsvCell> = {
  id: (row) => ({ figure: row.id }),
  at: (row) => row.at.toISOString(),
  actor: (row) => row.actor,
  actor_name: (row) => row.actorName,
  via: (row) => row.via,
  address: (row) => row.address,
  action: (row) => row.action,
  subject_kind: (row) => row.subjectKind,
  subject: (row) => row.subject,
  outcome: (row) => row.outcome,
  change: (row) => row.change,
  request_id: (row) => row.requestId,
};

// Page by page, so that a slow reader holds no connection.
async function* trailRows(filter: TrailFilter): AsyncGenerator<CsvCell[][]> {
  for (let after: number | undefined; ;) {
    const rows: AuditRow[] = await newest({ ...filter, after }, 2000);
    if (rows.length === 0) return;
    after = rows.at(-1)?.id;
    yield rows.map((row) => Object.values(columns).map((cell) => cell(row)));
  }
}

/** Every row that the filter keeps, whichever page it was asked from. */
export function exportTrail(actor: Actor, input: unknown, flavour: CsvFlavour): Promise<Result<Download>> {
  return runOnce({ actor, action: "audit.export" }, async (_tx, trail) => {
    const filter = readFilter(actor, input);
    if (!filter.ok) return filter;
    trail.change = { ...filter.value, after: undefined };
    return ok(csvDownload("audit-trail", Object.keys(columns), trailRows(filter.value), flavour));
  });
}
