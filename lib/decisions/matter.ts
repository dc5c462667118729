import { and, eq, sql } from "drizzle-orm";
import { only, type Executor, type Tx } from "@/db/client";
import { payoutOrders, payouts, slices } from "@/db/schema/payouts";
import type { Actor } from "@/lib/core/access/actor";
import { findException, type Exception } from "@/lib/core/exceptions";
import { parseReference, payoutReference } from "@/lib/core/references";
import { fail, ok, type Refusal, type Result } from "@/lib/core/result";
import { inSlice, loadSlice, lockSlice, pendingCount, type SliceContext } from "@/lib/payouts/slices";
import { railSettingsOf } from "@/lib/providers/rail-settings";
import { countOf, type Proposal } from "./proposal";

export interface WaitingPayout {
  item: number;
  reference: string;
  payeeId: string;
  accountEnding: string | null;
  amountMinor: bigint;
}

/** An exception, with its slice and the payouts that may be decided under it. */
export interface Matter {
  exception: Exception;
  context: SliceContext;
  waiting: WaitingPayout[];
}

async function sliceIdOf(executor: Executor, { subject }: Exception): Promise<number> {
  const { order = "", item = 0, slice } = parseReference(subject) ?? {};
  const isIt = slice
    ? eq(slices.number, slice)
    : eq(slices.id, sql`(select slice_id from payouts where order_id = ${payoutOrders.id} and item = ${item})`);
  return only(
    await executor
      .select({ id: slices.id })
      .from(slices)
      .innerJoin(payoutOrders, eq(payoutOrders.id, slices.orderId))
      .where(and(eq(payoutOrders.reference, order), isIt)),
  ).id;
}

/** A slice is some thousands of payouts at most. */
async function matterOf(executor: Executor, exception: Exception, context: SliceContext): Promise<Matter> {
  const { order, slice, provider } = context;
  // One whose amount is in dispute is decided under its own exception, where the dispute is shown.
  const isUndisputed = sql`not exists (select from exceptions where subject = ${order.reference}::text || '-' || item
                                       and kind = 'amount_differs' and closed_at is null)`;
  const ofList = provider.rail === "desk" ? isUndisputed : undefined;
  const own = parseReference(exception.subject)?.item;
  const { item, payeeId, accountEnding, amountMinor } = payouts;
  const rows = await executor
    .select({ item, payeeId, accountEnding, amountMinor })
    .from(payouts)
    .where(and(inSlice(slice), eq(payouts.status, "pending"), own ? eq(item, own) : ofList))
    .orderBy(item);
  const waiting = rows.map((row) => ({ ...row, reference: payoutReference(order.reference, row.item) }));
  return { exception, context, waiting };
}

export async function findMatter(executor: Executor, actor: Actor, id: number): Promise<Result<Matter>> {
  const found = await findException(executor, actor, id);
  if (!found.ok) return found;
  return ok(await matterOf(executor, found.value, await loadSlice(executor, await sliceIdOf(executor, found.value))));
}

export async function lockMatter(tx: Tx, actor: Actor, id: number): Promise<Result<Matter>> {
  const found = await findException(tx, actor, id);
  if (!found.ok) return found;
  const context = await lockSlice(tx, await sliceIdOf(tx, found.value));
  // Whoever held the lock may have closed it.
  const current = await findException(tx, actor, id);
  return current.ok ? ok(await matterOf(tx, current.value, context)) : current;
}

/** What people can do. A late payment stays open, because its money is still in suspense. */
export function remedyFor({ exception, waiting }: Matter): "decide" | "close" | "none" {
  if (exception.closedAt || exception.kind === "paid_after_failure") return "none";
  if (waiting.length > 0) return "decide";
  return exception.kind === "outcome_unknown" ? "none" : "close";
}

export function seenOf({ slice }: SliceContext): Proposal["seen"] {
  return { sends: slice.sends, pending: pendingCount(slice), acknowledged: Object.keys(slice.handle).length > 0 };
}

/**
 * Whether the engine has done all that it ever will to get this slice paid. Until then it may resend or approve the
 * whole of it, decided payouts included, and only finishing the slice stops that. This holds for "paid" too: a payout
 * that the provider paid by hand would be paid again by a resend.
 */
export function mayDecidePart(context: SliceContext): boolean {
  const settings = railSettingsOf(context.provider);
  if (settings.kind === "desk") return true;
  return seenOf(context).acknowledged && (!settings.makerChecker || "approved" in context.slice.handle);
}

/** Why a proposal cannot take effect as things stand, if it cannot. */
export function obstacleTo(proposal: Proposal, { exception, context, waiting }: Matter): Refusal | undefined {
  if (countOf(proposal) === 0) return exception.closedAt ? fail("exception_closed") : undefined;
  const { seen, paid, failed } = proposal;
  const now = seenOf(context);
  const items = new Set(waiting.map(({ item }) => item));
  if (exception.closedAt || [...paid, ...failed].some((item) => !items.has(item))) return fail("decision_answered");
  if (now.sends !== seen.sends) return fail("decision_resent");
  // A provider that has woken up may be paying these very payouts.
  const hasStirred = now.acknowledged !== seen.acknowledged || now.pending !== seen.pending;
  if (context.provider.rail !== "desk" && hasStirred) return fail("decision_answered");
  return countOf(proposal) < now.pending && !mayDecidePart(context) ? fail("decision_all_or_none") : undefined;
}
