import { and, between, desc, eq, lt, ne, sql, type SQL } from "drizzle-orm";
import { only, transact, type Executor, type Tx } from "@/db/client";
import { payoutOrders, payouts, sliceEvents, slices, type SliceEventKind } from "@/db/schema/payouts";
import { providers } from "@/db/schema/providers";
import type { Subject } from "@/lib/core/audit/write";
import { enqueue, type NewJob } from "@/lib/core/jobs";
import { withoutNumbers } from "@/lib/core/log";
import { sliceReference } from "@/lib/core/references";
import type { Provider } from "@/lib/providers/rail-settings";
import type { Order, Slice } from "./source";

export interface SliceContext {
  slice: Slice;
  order: Order;
  provider: Provider;
}

export async function loadSlice(executor: Executor, sliceId: number): Promise<SliceContext> {
  return only(
    await executor
      .select({ slice: slices, order: payoutOrders, provider: providers })
      .from(slices)
      .innerJoin(payoutOrders, eq(payoutOrders.id, slices.orderId))
      .innerJoin(providers, eq(providers.id, slices.providerId))
      .where(eq(slices.id, sliceId)),
  );
}

/** Every change to a slice or its payouts happens under this lock. */
export async function lockSlice(tx: Tx, sliceId: number): Promise<SliceContext> {
  const { state, orderId } = only(await tx.select().from(slices).where(eq(slices.id, sliceId)).for("no key update"));
  // So that a pause or cancel either comes first and is obeyed, or comes second and finds the slice gone.
  if (state === "planned") await tx.select().from(payoutOrders).where(eq(payoutOrders.id, orderId)).for("share");
  return loadSlice(tx, sliceId);
}

/** Writes changes to a locked slice, and keeps its context in step. */
export async function updateSlice(tx: Tx, context: SliceContext, changes: Partial<Slice>): Promise<void> {
  context.slice = only(await tx.update(slices).set(changes).where(eq(slices.id, context.slice.id)).returning());
}

export function sliceSubject({ order, slice }: SliceContext): Subject {
  return { kind: "slice", reference: sliceReference(order.reference, slice.number) };
}

export function pendingCount(slice: Slice): number {
  return slice.count - slice.paidCount - slice.failedCount - slice.cancelledCount;
}

/** A condition on `payouts`. The range is what lets the primary key find them. */
export function inSlice(slice: Slice): SQL | undefined {
  return and(
    eq(payouts.orderId, slice.orderId),
    between(payouts.item, slice.firstItem, slice.lastItem),
    eq(payouts.sliceId, slice.id),
  );
}

/** Adds to the slice's evidence, unless it only repeats the last entry, as each poll of a dead provider would. */
export async function noteEvent(tx: Tx, slice: Slice, kind: SliceEventKind, said?: string): Promise<void> {
  const detail = said === undefined ? null : plainReason(said);
  const [last] = await tx
    .select()
    .from(sliceEvents)
    .where(eq(sliceEvents.sliceId, slice.id))
    .orderBy(desc(sliceEvents.id))
    .limit(1);
  if (last?.kind !== kind || last.detail !== detail) {
    await tx.insert(sliceEvents).values({ sliceId: slice.id, kind, detail });
  }
}

/** A provider's free text, fit to store. It often quotes the account. */
export function plainReason(text: string): string {
  return withoutNumbers(text.replace(/\p{Cc}+/gu, " "))
    .slice(0, 256)
    .toWellFormed()
    .trim();
}

const followUp = 100_000;
const urgency = 1_000_000;

export function jobFor(order: Order, slice: Slice): NewJob<"slice.advance"> {
  // Work in flight goes first. Then every order's first slice before any order's second, so small ones are not stuck.
  const place = slice.state === "planned" ? -Math.min(slice.number, followUp) : followUp;
  const isWithdrawn = slice.state === "planned" && order.state === "cancelled";
  return {
    data: { sliceId: slice.id, turn: slice.turn },
    priority: order.priority * urgency + place,
    startAfter: isWithdrawn || !slice.dueAt || slice.dueAt <= new Date() ? undefined : slice.dueAt,
    group: String(slice.providerId),
  };
}

/** Hands a locked slice to a later job, and makes every other job for it stale. */
export async function comeBack(
  tx: Tx,
  context: SliceContext,
  delayMs: number,
  changes: Partial<Slice> = {},
): Promise<void> {
  await updateSlice(tx, context, { ...changes, turn: context.slice.turn + 1, dueAt: new Date(Date.now() + delayMs) });
  await enqueue(tx, "slice.advance", [jobFor(context.order, context.slice)]);
}

/** Gives a new job to each slice that has none, such as after its job used up its retries during an outage. */
export function rescueSlices(): Promise<void> {
  return transact(async (tx) => {
    const stranded = await tx
      .select({ slice: slices, order: payoutOrders })
      .from(slices)
      .innerJoin(payoutOrders, eq(payoutOrders.id, slices.orderId))
      .innerJoin(providers, eq(providers.id, slices.providerId))
      .where(
        and(
          ne(slices.state, "done"),
          lt(payoutOrders.createdAt, sql`now() - interval '1 minute'`),
          sql`(${slices.state} = 'sent' or ${payoutOrders.state} = 'cancelled'
               or (${payoutOrders.state} = 'open' and ${providers.rail} <> 'desk'))`,
          sql`(${slices.id}, ${slices.turn}) not in (select (data ->> 'sliceId')::int, (data ->> 'turn')::int from pgboss.job
                                                     where name = 'slice.advance' and state < 'completed')`,
        ),
      )
      .limit(1000);
    await enqueue(
      tx,
      "slice.advance",
      stranded.map(({ order, slice }) => jobFor(order, slice)),
    );
  });
}
