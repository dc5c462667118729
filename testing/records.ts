import { and, eq, like, sql } from "drizzle-orm";
import { db, query } from "@/db/client";
import { auditRows } from "@/db/schema/audit";
import { payoutOrders, sliceEvents, slices } from "@/db/schema/payouts";
import { listOpenExceptions } from "@/lib/core/exceptions";
import type { Result } from "@/lib/core/result";
import { recordTypedOutcomes } from "@/lib/desk/record-results";
import { takeSlice } from "@/lib/desk/take-slice";
import { until, value, type World } from "./world";

type Referenced = { reference: string };

export const codeOf = (result: Result<unknown>) => (result.ok ? "ok" : result.code);

/** What the simulated provider itself says it paid, as sorted `account amount` lines. */
export async function credited({ provider }: Pick<World, "provider">) {
  return (await provider.credits()).map(({ account, amount }) => `${account} ${amount}`).sort();
}

export async function slicesOf({ reference }: Referenced) {
  const rows = await db()
    .select({ slice: slices })
    .from(slices)
    .innerJoin(payoutOrders, eq(payoutOrders.id, slices.orderId))
    .where(eq(payoutOrders.reference, reference))
    .orderBy(slices.number);
  return rows.map(({ slice }) => slice);
}

/** The kinds of evidence noted for a batch's first slice, oldest first. */
export async function eventsOf(batch: Referenced) {
  const [slice] = await slicesOf(batch);
  const events = await db().select().from(sliceEvents).where(eq(sliceEvents.sliceId, slice.id)).orderBy(sliceEvents.id);
  return events.map(({ kind }) => kind);
}

export async function exceptionsOf(world: World) {
  return (await listOpenExceptions(world.payer)).items;
}

export function auditOf({ reference }: Referenced, action = "%") {
  return db()
    .select()
    .from(auditRows)
    .where(and(eq(auditRows.subject, reference), like(auditRows.action, action)))
    .orderBy(auditRows.id);
}

/** The clerk takes a batch's first slice, if they have not yet, and reports on the rows given. */
export async function reportAtDesk(world: World, { reference }: Referenced, rows: Record<number, "paid" | "failed">) {
  value(await takeSlice(world.clerk, `${reference}-S1`));
  const outcomes = Object.entries(rows).map(([row, status]) => ({
    reference: `${reference}-${row}`,
    status,
    reason: status === "failed" ? "Not collected" : undefined,
  }));
  return value(await recordTypedOutcomes(world.clerk, `${reference}-S1`, { outcomes }));
}

/** Resolves once that many of this database's connections are waiting for a lock. */
export function waitingForLocks(count: number) {
  const waiting = sql`select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  return until(async () => (await query(db(), waiting)).length >= count);
}

/** Holds a lock while `arrange` runs, so that a test decides who reaches it first instead of leaving that to chance. */
export function whileLocked<T>(statement: string, arrange: () => Promise<T>) {
  return db().transaction(async (tx) => {
    await tx.execute(sql.raw(statement));
    return arrange();
  });
}

/** Starts each act once the one before is waiting behind a lock, then lets them all go. */
export async function race<T>(statement: string, ...acts: (() => Promise<T>)[]) {
  const running: Promise<T>[] = [];
  await whileLocked(statement, async () => {
    for (const act of acts) await waitingForLocks(running.push(act()));
  });
  return Promise.all(running);
}
