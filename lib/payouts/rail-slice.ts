import { and, isNotNull } from "drizzle-orm";
import { db, type Executor } from "@/db/client";
import { payouts } from "@/db/schema/payouts";
import { revealAccount, typeOfAccount } from "@/lib/core/accounts";
import { parseReference, payoutReference } from "@/lib/core/references";
import type { RailPayout, RailResult, RailSlice } from "@/lib/rails/rail";
import type { Outcome } from "./record-outcomes";
import { inSlice, type SliceContext } from "./slices";

export type SentPayout = RailPayout & { payeeId: string; payeeName: string | null };

/** What went to the provider, accounts in the clear. The same on every call, whatever has become of them since. */
export async function sentPayouts(executor: Executor, { order, slice, provider }: SliceContext): Promise<SentPayout[]> {
  const { item, amountMinor, payeeId, payeeName, narration, encryptedAccount } = payouts;
  const rows = await executor
    .select({ item, amountMinor, payeeId, payeeName, narration, encryptedAccount })
    .from(payouts)
    .where(and(inSlice(slice), isNotNull(encryptedAccount)))
    .orderBy(item);
  return rows.map((row) => {
    const account = revealAccount(row.encryptedAccount as Buffer, row.payeeId);
    return {
      reference: payoutReference(order.reference, row.item),
      account,
      accountType: provider.accountType ?? typeOfAccount(account),
      amountMinor: row.amountMinor,
      narration: row.narration,
      payeeId: row.payeeId,
      payeeName: row.payeeName,
    };
  });
}

export async function railSliceOf(context: SliceContext): Promise<RailSlice> {
  const { order, slice } = context;
  let loaded: Promise<SentPayout[]> | undefined;
  const ended = slice.failedCount + slice.cancelledCount;
  return {
    reference: slice.outsideReference,
    title: order.title,
    currency: order.currency,
    count:
      ended === 0 ? slice.count : await db().$count(payouts, and(inSlice(slice), isNotNull(payouts.encryptedAccount))),
    handle: slice.handle,
    payouts: () => (loaded ??= sentPayouts(db(), context)),
  };
}

export function outcomesOf({ order }: SliceContext, results: RailResult[]): Outcome[] {
  return results.flatMap((result) => {
    const reference = parseReference(result.reference);
    if (reference?.order !== order.reference || reference.item === undefined) return [];
    const reason = result.outcome === "failed" ? result.reason : undefined;
    return { item: reference.item, status: result.outcome, providerReference: result.providerReference, reason };
  });
}
