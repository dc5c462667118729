import type { PayoutStatus } from "@/db/schema/payouts";
import type { BatchRow } from "./find-batch";

/** What a payment is to those who wait for it. Not sent yet and sent without an answer are both `pending`. */
export type PaymentStatus = PayoutStatus;

export type Outcomes = Record<PaymentStatus, { count: number; totalMinor: bigint }>;

export const isoStatuses: Record<PaymentStatus, string> = {
  pending: "PDNG",
  paid: "ACSC",
  failed: "RJCT",
  cancelled: "CANC",
  returned: "RJCT",
};

/** They add up to the batch by construction: pending is whatever has not ended. */
export function outcomesOf(batch: BatchRow): Outcomes {
  return {
    paid: { count: batch.paidCount, totalMinor: batch.paidMinor },
    failed: { count: batch.failedCount, totalMinor: batch.failedMinor },
    pending: {
      count: batch.count - batch.paidCount - batch.failedCount - batch.cancelledCount - batch.returnedCount,
      totalMinor: batch.totalMinor - batch.paidMinor - batch.failedMinor - batch.cancelledMinor - batch.returnedMinor,
    },
    cancelled: { count: batch.cancelledCount, totalMinor: batch.cancelledMinor },
    returned: { count: batch.returnedCount, totalMinor: batch.returnedMinor },
  };
}
