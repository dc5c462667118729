import { z } from "zod";
import { db } from "@/db/client";
import { batchStates } from "@/db/schema/batches";
import { payoutStatuses } from "@/db/schema/payouts";
import { approvalsOf, approversNeeded } from "@/lib/batches/approval-rules";
import type { Batch } from "@/lib/batches/find-batch";
import { isoStatuses, outcomesOf, type PaymentStatus } from "@/lib/batches/outcomes";
import type { PaymentLine } from "@/lib/batches/payments";
import { waitOf, waits } from "@/lib/batches/waiting";
import { toDecimal } from "@/lib/core/money";
import { payoutReference } from "@/lib/core/references";
import { amount, moment, problems, problemsView } from "./shapes";

export const batchStatus = z.enum(batchStates).meta({ id: "BatchStatus" });
export const paymentStatus = z.enum(payoutStatuses).meta({ id: "PaymentStatus" });

const tally = z.object({ count: z.int(), total: amount }).meta({ id: "Tally" });

export const batchSummary = z
  .object({
    id: z.string(),
    programme: z.string(),
    cycle: z.string(),
    status: batchStatus,
    digest: z.string().nullable().describe("What an approval signs. Null until the batch awaits approval"),
    currency: z.string(),
    count: z.int(),
    total: amount,
    fees: amount,
    outcomes: z.object({ paid: tally, failed: tally, pending: tally, cancelled: tally, returned: tally }),
    fileName: z.string().nullable(),
    preparedBy: z.string(),
    createdAt: moment,
    approvedAt: moment.nullable(),
    finishedAt: moment.nullable(),
  })
  .meta({ id: "BatchSummary" });

export function batchSummaryView(batch: Batch): z.output<typeof batchSummary> {
  const { currency } = batch.programme;
  const outcomes = outcomesOf(batch);
  const tallyOf = (status: PaymentStatus): z.output<typeof tally> => ({
    count: outcomes[status].count,
    total: toDecimal(outcomes[status].totalMinor, currency),
  });
  return {
    id: batch.reference,
    programme: batch.programme.code,
    cycle: batch.cycle,
    status: batch.state,
    digest: batch.digest,
    currency,
    count: batch.count,
    total: toDecimal(batch.totalMinor, currency),
    fees: toDecimal(batch.feeMinor, currency),
    outcomes: {
      paid: tallyOf("paid"),
      failed: tallyOf("failed"),
      pending: tallyOf("pending"),
      cancelled: tallyOf("cancelled"),
      returned: tallyOf("returned"),
    },
    fileName: batch.fileName,
    preparedBy: batch.preparedBy,
    createdAt: batch.createdAt.toISOString(),
    approvedAt: batch.approvedAt?.toISOString() ?? null,
    finishedAt: batch.finishedAt?.toISOString() ?? null,
  };
}

export const batchDetail = z
  .object({
    ...batchSummary.shape,
    rowsRead: z.int(),
    problems,
    approvedBy: z.array(z.object({ name: z.string(), at: moment })),
    approvalsNeeded: z.int(),
    leftOut: z.int().describe("Faulty rows that a payer chose to go on without"),
    sentBack: z.object({ by: z.string(), reason: z.string() }).nullable(),
    startAt: moment.nullable(),
    priority: z.enum(["normal", "urgent"]),
    waitingFor: z
      .object({ what: z.enum(Object.keys(waits)), roles: z.array(z.string()).describe("Who can act") })
      .nullable(),
  })
  .meta({ id: "Batch" });

export async function batchDetailView(batch: Batch): Promise<z.output<typeof batchDetail>> {
  const wait = await waitOf(batch);
  return {
    ...batchSummaryView(batch),
    rowsRead: batch.rowsRead,
    problems: await problemsView(batch.reference, batch.problemCount),
    approvedBy: (await approvalsOf(db(), batch)).map(({ name, at }) => ({ name, at: at.toISOString() })),
    approvalsNeeded: approversNeeded(batch),
    leftOut: batch.leftOutCount,
    sentBack: batch.sentBack,
    startAt: batch.startAt?.toISOString() ?? null,
    priority: batch.urgent ? "urgent" : "normal",
    waitingFor: wait ? { what: wait, roles: [...waits[wait]] } : null,
  };
}

export const payment = z
  .object({
    row: z.int(),
    instructionId: z.string().nullable(),
    payeeId: z.string(),
    amount,
    currency: z.string(),
    status: paymentStatus,
    isoStatus: z.string(),
    reason: z.string().nullable(),
    reference: z.string(),
    providerReference: z.string().nullable(),
  })
  .meta({ id: "Payment" });

export function paymentView(batch: Batch, line: PaymentLine): z.output<typeof payment> {
  const { currency } = batch.programme;
  return {
    row: line.row,
    instructionId: line.instructionId,
    payeeId: line.payeeId,
    amount: toDecimal(BigInt(line.amountMinor), currency),
    currency,
    status: line.status,
    isoStatus: isoStatuses[line.status],
    reason: line.reason,
    reference: payoutReference(batch.reference, line.item),
    providerReference: line.providerReference,
  };
}
