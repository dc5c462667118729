import { sql, type SQL } from "drizzle-orm";
import { arrayOf, type Tx } from "@/db/client";
import type { AccountKind } from "@/db/schema/ledger";
import type { Actor } from "@/lib/core/access/actor";
import { audit } from "@/lib/core/audit/write";
import { closeExceptions } from "@/lib/core/exceptions";
import { accountId } from "@/lib/core/ledger/accounts";
import { post, type Cause, type Transfers } from "@/lib/core/ledger/post";
import { sum } from "@/lib/core/money";
import { endTrial } from "./orders";
import { pendingCount, sliceSubject, updateSlice, type SliceContext } from "./slices";
import { sourceOf, type Settled } from "./source";

/** A payout whose status has just been written, as SQL returns it. */
export interface Moved {
  item: number;
  covers: number;
  amount: string;
  fee: string;
}

export type MovedByOutcome = Partial<Record<Settled["outcome"], Moved[]>>;

export const movedColumns = sql`item, covers, amount_minor as amount, fee_minor as fee`;

interface Rule {
  cause: Cause;
  from: AccountKind;
  to: AccountKind;
  amount: SQL;
}

const release: Rule[] = [{ cause: "released", from: "held", to: "available", amount: sql`amount + fee` }];

/** The transfers that each outcome makes. A late payment's hold is gone, so suspense carries it for a person to clear. */
const rules: Record<Settled["outcome"], Rule[]> = {
  paid: [
    { cause: "paid", from: "held", to: "paid", amount: sql`amount` },
    { cause: "fee", from: "held", to: "fees", amount: sql`fee` },
  ],
  paid_late: [
    { cause: "paid_late", from: "suspense", to: "paid", amount: sql`amount` },
    { cause: "fee_late", from: "suspense", to: "fees", amount: sql`fee` },
  ],
  failed: release,
  cancelled: release,
};

async function transfersFor(
  tx: Tx,
  { order, provider }: SliceContext,
  outcome: Settled["outcome"],
  moved: Moved[],
): Promise<Transfers[]> {
  const rows = sql`unnest(${arrayOf(
    moved.map(({ item }) => item),
    "int",
  )}, ${arrayOf(
    moved.map(({ amount }) => amount),
    "bigint",
  )},
                          ${arrayOf(
                            moved.map(({ fee }) => fee),
                            "bigint",
                          )}) moved (item, amount, fee)`;
  const transfers: Transfers[] = [];
  for (const { cause, from, to, amount } of rules[outcome]) {
    if (to === "fees" && moved.every(({ fee }) => fee === "0")) continue;
    transfers.push({
      cause,
      causeId: order.id,
      debitAccountId: await accountId(tx, order, from),
      creditAccountId: await accountId(tx, order, to, to === "available" ? undefined : provider.id),
      items: sql`select item, ${amount} as amount from ${rows}`,
    });
  }
  return transfers;
}

/** Everything that follows from payouts reaching an outcome: the slice's counts, the books, the source, the trail. */
export async function settle(tx: Tx, actor: Actor, context: SliceContext, byOutcome: MovedByOutcome): Promise<void> {
  const groups = (Object.entries(byOutcome) as [Settled["outcome"], Moved[]][]).filter(([, moved]) => moved.length > 0);
  if (groups.length === 0) return;
  const count = (outcome: Settled["outcome"]): number => byOutcome[outcome]?.length ?? 0;
  const { slice, order } = context;
  const counts = {
    paidCount: slice.paidCount + count("paid") + count("paid_late"),
    failedCount: slice.failedCount + count("failed") - count("paid_late"),
    cancelledCount: slice.cancelledCount + count("cancelled"),
  };
  const ends = slice.state !== "done" && pendingCount({ ...slice, ...counts }) === 0;
  await updateSlice(tx, context, ends ? { ...counts, state: "done", doneAt: new Date(), dueAt: null } : counts);
  const subject = sliceSubject(context);
  if (ends) {
    await closeExceptions(tx, "outcome_unknown", [subject.reference]);
    await endTrial(tx, order, slice);
  }
  await audit(tx, actor, {
    action: "slice.record",
    subject,
    change: Object.fromEntries(groups.map(([outcome]) => [outcome, count(outcome)])),
  });

  const transfers: Transfers[] = [];
  for (const [outcome, moved] of groups) transfers.push(...(await transfersFor(tx, context, outcome, moved)));
  const settled = groups.map(([outcome, moved]) => ({
    outcome,
    items: moved.map(({ item }) => item),
    covers: moved.reduce((total, { covers }) => total + covers, 0),
    totalMinor: sum(moved.map(({ amount }) => BigInt(amount))),
  }));
  // The source's rows and the balances are shared by every slice, so they are locked last, and in that order.
  await post(tx, order, transfers, () => sourceOf(order).onSettled(tx, order, settled));
}
