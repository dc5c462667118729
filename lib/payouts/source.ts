import type { SQL } from "drizzle-orm";
import type { Tx } from "@/db/client";
import type { payoutOrders, slices } from "@/db/schema/payouts";

export type Order = typeof payoutOrders.$inferSelect;
export type Slice = typeof slices.$inferSelect;

/** Why Annona itself ended a payout without sending it, and what that makes it. */
export const stops = {
  account_changed: "failed",
  payee_inactive: "failed",
  /** Some of the records that it combines were paid by an earlier attempt. A retry takes the others. */
  partly_paid: "failed",
  already_paid: "cancelled",
  cancelled: "cancelled",
} as const;
export type Stop = keyof typeof stops;

/** The reason of a payout that left, and that two people then failed without the provider's word. */
export const decidedUnpaid = "decided_unpaid";

/** Payouts of one slice that have just come to the same end. `paid_late` ones were failed until now. */
export interface Settled {
  outcome: "paid" | "failed" | "cancelled" | "paid_late";
  items: number[];
  /** How many of the source's records they cover. */
  covers: number;
  totalMinor: bigint;
}

/** A feature that has things paid. It is wired in at start-up, so that this folder need not import it. */
export interface PayoutSource {
  /**
   * A query for what a slice pays, as things stand now. Its columns are item, amount_minor, fee_minor, covers,
   * payee_id, payee_name, encrypted_account, account_ending, narration, and stop, which is null or a `Stop`.
   */
  members(order: Order, slice: Slice): SQL;
  /** Runs in the transaction that records the outcomes. */
  onSettled(tx: Tx, order: Order, settled: Settled[]): Promise<void>;
}

const sources = new Map<string, PayoutSource>();

export function registerSource(kind: string, source: PayoutSource): void {
  sources.set(kind, source);
}

export function sourceOf(order: Order): PayoutSource {
  const source = sources.get(order.sourceKind);
  if (!source) throw new Error(`No payout source is wired for ${order.sourceKind}`);
  return source;
}
