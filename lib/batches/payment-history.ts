import { and, eq, sql } from "drizzle-orm";
import { db, only } from "@/db/client";
import { batches, payments } from "@/db/schema/batches";
import { beneficiaries, beneficiaryHistory } from "@/db/schema/beneficiaries";
import { payouts, sliceEvents, slices, type PayoutStatus, type SliceEventKind } from "@/db/schema/payouts";
import { sliceReference } from "@/lib/core/references";
import { fail, ok, type Result } from "@/lib/core/result";
import { findOrder } from "@/lib/payouts/orders";
import { approvalsOf } from "./approval-rules";
import { batchSourceKind, type Batch } from "./find-batch";
import { paymentLine, type PaymentLine } from "./payments";

export interface PaymentEvent {
  kind: "uploaded" | "approved" | SliceEventKind | Exclude<PayoutStatus, "pending">;
  at: Date;
  detail?: string | null;
}

export interface PaymentView extends PaymentLine {
  narration: string | null;
  feeMinor: bigint;
  /** Of the account that was checked and approved, which may no longer be the payee's. */
  accountEnding: string | null;
  sliceReference: string | undefined;
  /** The references of the other batches that have tried to pay this same row. */
  otherAttempts: string[];
  history: PaymentEvent[];
}

async function endingOf(beneficiaryId: number, accountVersion: number): Promise<string | null> {
  const [found] = await db()
    .select({ ending: beneficiaries.accountEnding })
    .from(beneficiaries)
    .where(and(eq(beneficiaries.id, beneficiaryId), eq(beneficiaries.accountVersion, accountVersion)))
    .unionAll(
      db()
        .select({ ending: beneficiaryHistory.accountEnding })
        .from(beneficiaryHistory)
        .where(
          and(
            eq(beneficiaryHistory.beneficiaryId, beneficiaryId),
            eq(beneficiaryHistory.accountVersion, accountVersion),
          ),
        ),
    );
  return found?.ending ?? null;
}

async function otherAttempts(batch: Batch, row: number): Promise<string[]> {
  const found = await db()
    .select({ reference: batches.reference })
    .from(batches)
    .where(
      sql`${batches.cycleId} = ${batch.cycleId} and ${batches.id} <> ${batch.id}
          and coalesce(${batches.originId}, ${batches.id}) = ${batch.originId ?? batch.id}
          and exists (select from payments where batch_id = ${batches.id} and row = ${row} offset 0)`,
    )
    .orderBy(batches.id);
  return found.map(({ reference }) => reference);
}

/** What passed with the provider until the payout had its outcome, and that outcome. */
async function payoutEvents(payout: typeof payouts.$inferSelect): Promise<PaymentEvent[]> {
  const { settledAt, failedFirstAt, status } = payout;
  const all = payout.encryptedAccount
    ? await db()
        .select()
        .from(sliceEvents)
        .where(eq(sliceEvents.sliceId, payout.sliceId))
        .orderBy(sliceEvents.id)
        .limit(100)
    : [];
  const events: PaymentEvent[] = all.filter(({ at }) => !settledAt || at <= settledAt);
  if (failedFirstAt) events.push({ kind: "failed", at: failedFirstAt, detail: payout.reason });
  if (settledAt && status !== "pending") {
    events.push({ kind: status, at: settledAt, detail: status === "paid" ? null : payout.reason });
  }
  return events;
}

export async function getPayment(batch: Batch, row: number): Promise<Result<PaymentView>> {
  const line = batch.count > 0 ? await paymentLine(batch, row) : undefined;
  if (!line) return fail("payment_not_found");
  const payment = only(
    await db()
      .select()
      .from(payments)
      .where(and(eq(payments.batchId, batch.id), eq(payments.row, row))),
  );
  const order = await findOrder(db(), batchSourceKind, batch.id);
  const [left] = await db()
    .select({ payout: payouts, slice: slices.number })
    .from(payouts)
    .innerJoin(slices, eq(slices.id, payouts.sliceId))
    .where(and(eq(payouts.orderId, order?.id ?? 0), eq(payouts.item, line.item)));

  const history: PaymentEvent[] = [
    { kind: "uploaded", at: batch.createdAt, detail: batch.preparedBy },
    ...(await approvalsOf(db(), batch)).map(({ at, name }): PaymentEvent => ({ kind: "approved", at, detail: name })),
    ...(left ? await payoutEvents(left.payout) : []),
  ];
  if (!left && batch.finishedAt) history.push({ kind: "cancelled", at: batch.finishedAt });
  return ok({
    ...line,
    narration: payment.narration,
    feeMinor: payment.feeMinor,
    accountEnding: await endingOf(payment.beneficiaryId, payment.accountVersion),
    sliceReference: left && line.sent ? sliceReference(batch.reference, left.slice) : undefined,
    otherAttempts: await otherAttempts(batch, row),
    history,
  });
}
