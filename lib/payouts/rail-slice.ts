import { and, isNotNull, sql } from "drizzle-orm";
import { db, query, type Executor } from "@/db/client";
import { payouts } from "@/db/schema/payouts";
import { revealAccount, typeOfAccount } from "@/lib/core/accounts";
import { parseReference, payoutReference } from "@/lib/core/references";
import type { RailPayout, RailResult, RailSlice } from "@/lib/rails/rail";
import type { Outcome } from "./record-outcomes";
import { inSlice, type SliceContext } from "./slices";

export type SentPayout = RailPayout & { payeeId: string; payeeName: string | null };

type StoredPayout = Pick<SentPayout, "payeeId" | "payeeName" | "narration"> & {
  item: number;
  amountMinor: string;
  encryptedAccount: Buffer;
};

/** What went to the provider, accounts in the clear. The same on every call, whatever has become of them since. */
export async function sentPayouts(
  executor: Executor,
  { order, slice, provider }: SliceContext,
  only = sql`true`,
): Promise<SentPayout[]> {
  // Plain SQL, as the query builder's mapping of rows costs as much as decrypting them.
  const rows = await query<StoredPayout>(
    executor,
    sql`select item, amount_minor as "amountMinor", payee_id as "payeeId", payee_name as "payeeName", narration,
               encrypted_account as "encryptedAccount"
        from payouts where ${inSlice(slice)} and encrypted_account is not null and ${only} order by item`,
  );
  return rows.map((row) => {
    const account = revealAccount(row.encryptedAccount, row.payeeId);
    return {
      reference: payoutReference(order.reference, row.item),
      account,
      accountType: provider.accountType ?? typeOfAccount(account),
      amountMinor: BigInt(row.amountMinor),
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
