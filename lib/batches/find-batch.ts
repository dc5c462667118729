import { eq, type SQL } from "drizzle-orm";
import { only, type Executor, type Tx } from "@/db/client";
import { batches } from "@/db/schema/batches";
import { cycles, programmes } from "@/db/schema/programmes";
import type { Actor } from "@/lib/core/access/actor";
import type { Permission } from "@/lib/core/access/permissions";
import type { Subject } from "@/lib/core/audit/write";
import { searchable } from "@/lib/core/parse";
import { ok, type Result } from "@/lib/core/result";
import { guard, type Programme } from "@/lib/programmes/find-programme";

/** What the payouts engine knows a batch as. */
export const batchSourceKind = "batch";

export type BatchRow = typeof batches.$inferSelect;

export interface Batch extends BatchRow {
  programme: Programme;
  cycle: string;
}

/** Spelt as the look-up spells it, or a space in the address would keep an act out of the batch's history. */
export function batchSubject(reference: string): Subject {
  return { kind: "batch", reference: searchable(reference) };
}

export async function selectBatches(
  executor: Executor,
  where: SQL | undefined,
  page?: { orderBy: SQL; limit: number; offset: number },
): Promise<Batch[]> {
  const selected = executor
    .select({ batch: batches, programme: programmes, cycle: cycles.label })
    .from(batches)
    .innerJoin(programmes, eq(programmes.id, batches.programmeId))
    .innerJoin(cycles, eq(cycles.id, batches.cycleId))
    .where(where);
  const rows = await (page ? selected.orderBy(page.orderBy).limit(page.limit).offset(page.offset) : selected);
  return rows.map(({ batch, ...rest }) => ({ ...batch, ...rest }));
}

export async function batchById(executor: Executor, id: number): Promise<Batch> {
  return only(await selectBatches(executor, eq(batches.id, id)));
}

export async function findBatch(
  executor: Executor,
  actor: Actor,
  reference: string,
  permission: Permission,
): Promise<Result<Batch>> {
  const [found] = await selectBatches(executor, eq(batches.reference, searchable(reference)));
  return guard(actor, permission, found, "batch_not_found");
}

export async function lockBatchById(tx: Tx, id: number): Promise<Batch> {
  await tx.select({ id: batches.id }).from(batches).where(eq(batches.id, id)).for("no key update");
  return batchById(tx, id);
}

export async function lockBatch(
  tx: Tx,
  actor: Actor,
  reference: string,
  permission: Permission,
): Promise<Result<Batch>> {
  const found = await findBatch(tx, actor, reference, permission);
  return found.ok ? ok(await lockBatchById(tx, found.value.id)) : found;
}

export async function updateBatch(tx: Tx, batch: Batch, changes: Partial<BatchRow>): Promise<Batch> {
  return { ...batch, ...only(await tx.update(batches).set(changes).where(eq(batches.id, batch.id)).returning()) };
}

/** The batch's editors once the actor has had a hand in it. */
export function withEditor(editorIds: number[], actor: Actor): number[] {
  return actor.personId === null || editorIds.includes(actor.personId) ? editorIds : [...editorIds, actor.personId];
}
