import { and, sql, type SQL } from "drizzle-orm";
import { arrayOf, query, type Tx } from "@/db/client";
import type { ExceptionKind } from "@/db/schema/core";
import { payouts } from "@/db/schema/payouts";
import type { Actor } from "@/lib/core/access/actor";
import { closeExceptions, openExceptions, type NewException } from "@/lib/core/exceptions";
import { toDecimal } from "@/lib/core/money";
import { payoutReference } from "@/lib/core/references";
import { movedColumns, settle, type Moved } from "./settle";
import { inSlice, plainReason, type SliceContext } from "./slices";

/** What a provider says became of one payout. */
export interface Outcome {
  item: number;
  status: "paid" | "failed";
  reason?: string;
  providerReference?: string | null;
}

export interface Recorded {
  paid: number;
  failed: number;
  /** Outcomes that contradict what was recorded before. Each has opened an exception. */
  conflicts: number;
}

/** The current row's entry in a map by item. Not a join, whose plan would rest on statistics that lag a new batch. */
function byItem(outcomes: Outcome[], valueOf: (outcome: Outcome) => string | null | undefined): SQL {
  const pairs: string[] = [];
  for (const outcome of outcomes) {
    const value = valueOf(outcome);
    if (value) pairs.push(`"${outcome.item}":${JSON.stringify(value)}`);
  }
  return sql`(${`{${pairs.join(",")}}`}::jsonb ->> item::text)`;
}

/** A payout without an account was stopped before it left, so the provider can have nothing to say about it. */
function among({ slice }: SliceContext, outcomes: Outcome[]): SQL | undefined {
  const items = arrayOf(
    outcomes.map(({ item }) => item),
    "int",
  );
  return and(inSlice(slice), sql`item = any(${items}) and encrypted_account is not null`);
}

async function move(
  tx: Tx,
  context: SliceContext,
  outcomes: Outcome[],
  from: "pending" | "failed",
  to: Outcome["status"],
): Promise<Moved[]> {
  if (outcomes.length === 0) return [];
  const references = byItem(outcomes, ({ providerReference }) =>
    providerReference
      ?.replace(/\p{Cc}/gu, "")
      .slice(0, 256)
      .toWellFormed(),
  );
  const reason =
    to === "failed" ? byItem(outcomes, (outcome) => outcome.reason && plainReason(outcome.reason)) : sql`reason`;
  return query<Moved>(
    tx,
    sql`update payouts
        set status = ${to}, failed_first_at = settled_at, settled_at = now(), reason = ${reason},
            provider_reference = coalesce(${references}, provider_reference)
        where ${among(context, outcomes)} and status = ${from}
        returning ${movedColumns}`,
  );
}

function without(outcomes: Outcome[], moved: Moved[]): Outcome[] {
  if (moved.length === outcomes.length) return [];
  const done = new Set(moved.map(({ item }) => item));
  return outcomes.filter(({ item }) => !done.has(item));
}

export function payoutException(
  { order, provider }: SliceContext,
  kind: ExceptionKind,
  payout: { item: number; amount: string | bigint },
  evidence: NewException["evidence"] = {},
): NewException {
  return {
    kind,
    subject: payoutReference(order.reference, payout.item),
    programmeId: order.programmeId,
    providerId: provider.id,
    evidence: { amount: toDecimal(BigInt(payout.amount), order.currency), currency: order.currency, ...evidence },
  };
}

/**
 * The one function that records what a provider says, whether it was polled, typed or read from a file.
 * The slice must be locked. Saying the same thing again changes nothing.
 */
export async function recordOutcomes(
  tx: Tx,
  actor: Actor,
  context: SliceContext,
  outcomes: Outcome[],
): Promise<Recorded> {
  const saidPaid = outcomes.filter(({ status }) => status === "paid");
  const saidFailed = outcomes.filter(({ status }) => status === "failed");
  // Paid goes first: if one report says both, the answer that allows a retry must not win.
  const paid = await move(tx, context, saidPaid, "pending", "paid");
  const paidLate = await move(tx, context, without(saidPaid, paid), "failed", "paid");
  const failed = await move(tx, context, saidFailed, "pending", "failed");
  const notFailed = without(saidFailed, failed);
  const contradicted =
    notFailed.length === 0
      ? []
      : await tx
          .select({ item: payouts.item, amount: payouts.amountMinor })
          .from(payouts)
          // One that was paid late was already reported as failed, and already has its exception.
          .where(and(among(context, notFailed), sql`status = 'paid' and failed_first_at is null`));

  await openExceptions(tx, [
    ...paidLate.map((payout) => payoutException(context, "paid_after_failure", payout)),
    ...contradicted.map((payout) => payoutException(context, "failed_after_payment", payout)),
  ]);
  if (context.provider.rail === "desk") {
    await closeExceptions(
      tx,
      "amount_differs",
      [...paid, ...failed].map(({ item }) => payoutReference(context.order.reference, item)),
    );
  }
  await settle(tx, actor, context, { paid, failed, paid_late: paidLate });
  return { paid: paid.length, failed: failed.length, conflicts: paidLate.length + contradicted.length };
}
