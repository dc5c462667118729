import { createHash } from "node:crypto";
import { and, eq, sql, type SQL } from "drizzle-orm";
import { only, query, type Executor, type Tx } from "@/db/client";
import { payoutOrders, slices } from "@/db/schema/payouts";
import { enqueue } from "@/lib/core/jobs";
import { holdFunds } from "@/lib/core/ledger/funds";
import { ok, type Result } from "@/lib/core/result";
import { jobFor } from "./slices";
import type { Order, Slice } from "./source";

export interface NewOrder extends Omit<Order, "id" | "createdAt" | "trialSliceIds"> {
  /** What was approved. References come from it, so a database restored from a backup would send the same ones. */
  digest: string;
  /** A query with one row for each transfer, and the columns item, provider_id and amount_minor. */
  items: SQL;
  /** With fees. */
  holdMinor: bigint;
}

interface PlannedSlice {
  providerId: number;
  firstItem: number;
  lastItem: number;
  count: number;
  total: string;
}

/** Shaped as a version 4 UUID, the only kind that some providers accept. */
function outsideReference(order: NewOrder, { providerId, firstItem }: PlannedSlice): string {
  const hex = createHash("sha256")
    .update([order.reference, order.digest, providerId, firstItem].join(":"))
    .digest("hex");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

/** The longest that slices wait for a trial, so that a provider who takes hours to answer is not kept idle. */
const trialMs = 60_000;

function unsentSlices(executor: Executor, orderId: number): Promise<Slice[]> {
  return executor
    .select()
    .from(slices)
    .where(and(eq(slices.orderId, orderId), eq(slices.state, "planned")))
    .orderBy(slices.number);
}

/**
 * Queues a job for each slice that has not left. A spare job is harmless: only one can take a slice out of `planned`.
 * One slice goes ahead to each provider as a trial. Otherwise all would be gone before a failure could pause them.
 */
async function wakeUnsent(tx: Tx, order: Order): Promise<number> {
  const unsent = await unsentSlices(tx, order.id);
  if (order.state === "waiting") return unsent.length;
  const trialSliceIds = [...new Map(unsent.toReversed().map(({ providerId, id }) => [providerId, id])).values()];
  const afterTrial = { startAfter: new Date(Date.now() + trialMs) };
  const jobs = unsent.map((slice) => ({
    ...jobFor(order, slice),
    ...(order.state === "open" && !trialSliceIds.includes(slice.id) && afterTrial),
  }));
  await tx.update(payoutOrders).set({ trialSliceIds }).where(eq(payoutOrders.id, order.id));
  await enqueue(tx, "slice.advance", jobs);
  return unsent.length;
}

/** Lets a provider's other slices go, if this one was their trial. If its outcomes paused the order, they will not. */
export async function endTrial(tx: Tx, order: Order, ended: Slice): Promise<void> {
  if (!order.trialSliceIds.includes(ended.id)) return;
  const others = (await unsentSlices(tx, order.id)).filter(({ providerId }) => providerId === ended.providerId);
  await enqueue(
    tx,
    "slice.advance",
    others.map((slice) => jobFor(order, slice)),
  );
}

/** Fixes the slices and their references, holds the money, and starts paying unless the order is `waiting`. */
export async function placeOrder(tx: Tx, wanted: NewOrder): Promise<Result<Order>> {
  const order = only(await tx.insert(payoutOrders).values(wanted).returning());
  const planned = await query<PlannedSlice>(
    tx,
    sql`select provider_id as "providerId", min(item) as "firstItem", max(item) as "lastItem", count(*)::int as count,
               sum(amount_minor) as total
        from (select *, row_number() over (partition by provider_id order by item) - 1 as place from (${wanted.items}) items) placed
        group by provider_id,
                 place / ((select jsonb_object_agg(id, least(slice_size, case when rail <> 'desk' then payments_per_minute end)) from providers) -> provider_id::text)::int
        order by 2`,
  );
  const rows = planned.map(({ total, ...slice }, at) => ({
    ...slice,
    orderId: order.id,
    number: at + 1,
    totalMinor: BigInt(total),
    outsideReference: outsideReference(wanted, { total, ...slice }),
  }));
  for (let at = 0; at < rows.length; at += 1000) await tx.insert(slices).values(rows.slice(at, at + 1000));
  await wakeUnsent(tx, order);
  const held = await holdFunds(tx, order, order.id, wanted.holdMinor);
  return held.ok ? ok(order) : held;
}

function isOrderOf(sourceKind: string, sourceId: number): SQL | undefined {
  return and(eq(payoutOrders.sourceKind, sourceKind), eq(payoutOrders.sourceId, sourceId));
}

export async function findOrder(executor: Executor, sourceKind: string, sourceId: number): Promise<Order | undefined> {
  return (await executor.select().from(payoutOrders).where(isOrderOf(sourceKind, sourceId)))[0];
}

export async function countUnsent(executor: Executor, sourceKind: string, sourceId: number): Promise<number> {
  return (await unsentSlices(executor, (await findOrder(executor, sourceKind, sourceId))?.id ?? 0)).length;
}

/** Waits for any slice that is leaving, and keeps the others back. Does nothing if the source has no order yet. */
export async function lockOrder(tx: Tx, sourceKind: string, sourceId: number): Promise<void> {
  await tx.select().from(payoutOrders).where(isOrderOf(sourceKind, sourceId)).for("no key update");
}

/**
 * Lets the unsent slices go, holds them back, or cancels them. Returns how many there are. It waits for any slice that
 * is leaving at this moment, so none of those counted can leave against the new state.
 */
export async function setOrderState(
  tx: Tx,
  sourceKind: string,
  sourceId: number,
  state: Order["state"],
): Promise<number> {
  return wakeUnsent(
    tx,
    only(await tx.update(payoutOrders).set({ state }).where(isOrderOf(sourceKind, sourceId)).returning()),
  );
}
