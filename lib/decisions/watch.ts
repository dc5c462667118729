import { and, eq, like, lt, sql } from "drizzle-orm";
import { db, query, transact, type Tx } from "@/db/client";
import { decidedSlices, exceptions } from "@/db/schema/core";
import { payouts } from "@/db/schema/payouts";
import { systemActor } from "@/lib/core/access/actor";
import { log } from "@/lib/core/log";
import { parseReference } from "@/lib/core/references";
import { outcomesOf, railSliceOf } from "@/lib/payouts/rail-slice";
import { recordOutcomes, type Outcome } from "@/lib/payouts/record-outcomes";
import { inSlice, loadSlice, lockSlice, updateSlice, type SliceContext } from "@/lib/payouts/slices";
import { counted } from "@/lib/providers/calls";
import { railSettingsOf } from "@/lib/providers/rail-settings";
import { railFor } from "@/lib/rails";
import type { LookUpReply } from "@/lib/rails/rail";

/** A desk needs no watching: its clerk can report at any time. */
export async function startWatching(tx: Tx, { slice, provider }: SliceContext): Promise<void> {
  if (provider.rail === "desk") return;
  await tx
    .insert(decidedSlices)
    .values({ sliceId: slice.id })
    .onConflictDoUpdate({ target: decidedSlices.sliceId, set: { decidedAt: sql`now()`, askAt: sql`now()` } });
}

async function outcomesHeard(tx: Tx, context: SliceContext, reply: LookUpReply): Promise<Outcome[]> {
  if (reply.kind === "found") return outcomesOf(context, reply.results);
  // As in the engine, only the refusal of a slice's one send says that nothing was paid.
  if (reply.kind !== "rejected" || context.slice.sends > 1) return [];
  const items = await tx.select({ item: payouts.item }).from(payouts).where(inSlice(context.slice));
  return items.map(({ item }) => ({ item, status: "failed", reason: reply.reason }));
}

/** Or each ask would open again what people have looked into and closed. */
async function withoutOldDisputes(tx: Tx, { order }: SliceContext, outcomes: Outcome[]): Promise<Outcome[]> {
  if (outcomes.length === 0) return [];
  const raised = await tx
    .select({ subject: exceptions.subject })
    .from(exceptions)
    .where(and(eq(exceptions.kind, "failed_after_payment"), like(exceptions.subject, `${order.reference}-%`)));
  const items = new Set(raised.map(({ subject }) => parseReference(subject)?.item));
  return outcomes.filter(({ item, status }) => status === "paid" || !items.has(item));
}

async function ask(sliceId: number): Promise<void> {
  const before = await loadSlice(db(), sliceId);
  const settings = railSettingsOf(before.provider);
  // A look-up approves a batch that is waiting for its checker, which here would pay what people have failed.
  const rail = railFor("makerChecker" in settings ? { ...settings, makerChecker: false } : settings);
  if (!rail) return;
  const slice = await railSliceOf(before);
  const reply = await counted(before.provider.id, "lookUp", () => rail.lookUp(slice));
  await transact(async (tx) => {
    const context = await lockSlice(tx, sliceId);
    const outcomes = await withoutOldDisputes(tx, context, await outcomesHeard(tx, context, reply));
    await recordOutcomes(tx, systemActor("worker"), context, outcomes);
    if (reply.kind !== "found") return;
    await updateSlice(tx, context, { handle: reply.handle });
    if (reply.finished) await tx.delete(decidedSlices).where(eq(decidedSlices.sliceId, sliceId));
  });
}

/**
 * The engine stops asking about a finished slice. This asks on, less and less often, for 30 days after people decided
 * it or until the provider has answered for every payout. It never sends.
 */
export async function watchDecidedSlices(): Promise<void> {
  await db()
    .delete(decidedSlices)
    .where(lt(decidedSlices.decidedAt, sql`now() - interval '30 days'`));
  const due = await query<{ id: number }>(
    db(),
    sql`with due as materialized (
          select slice_id as id from decided_slices d join slices on slices.id = slice_id
          where ask_at <= now() and state = 'done' order by ask_at limit 8 for update of d skip locked)
        update decided_slices
        set ask_at = now() + least(greatest((now() - decided_at) / 20, interval '30 seconds'), interval '15 minutes')
        from due where slice_id = id returning id`,
  );
  await Promise.all(
    due.map(({ id }) =>
      ask(id).catch((err: unknown) => log.error({ err, sliceId: id }, "Asking about a decided slice failed")),
    ),
  );
}
