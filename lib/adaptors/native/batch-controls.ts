import { z } from "zod";
import { batchOptionsInput, changeBatchOptions } from "@/lib/batches/batch-options";
import type { Batch } from "@/lib/batches/find-batch";
import { leaveOutFaultyRows, leaveOutInput, leftOutSubject } from "@/lib/batches/leave-out";
import { getBatch } from "@/lib/batches/queries";
import { reviewOf, type Finding } from "@/lib/batches/review";
import { pauseBatch, resumeBatch } from "@/lib/batches/running";
import { scheduleBatch, scheduleInput } from "@/lib/batches/schedules";
import { sendBackInput, sendBatchBack } from "@/lib/batches/send-back";
import { preparePayment, singlePaymentInput } from "@/lib/batches/single-payment";
import { toDecimal } from "@/lib/core/money";
import { fail, ok } from "@/lib/core/result";
import { listProviderNames } from "@/lib/providers/queries";
import { batchStatus } from "./batch-views";
import { operation, present, type Operation } from "./operation";
import { accepted, amount, problemsFile } from "./shapes";

const finding = z
  .object({ count: z.int(), first: z.array(z.object({ row: z.int(), payeeId: z.string(), amount })) })
  .meta({ id: "Finding" });

const review = z
  .object({
    providers: z.array(z.object({ code: z.string(), count: z.int(), total: amount, fees: amount })),
    lastCycle: z.object({ cycle: z.string(), count: z.int(), total: amount }).nullable(),
    sameContent: z.array(z.object({ id: z.string(), cycle: z.string(), status: batchStatus })),
    restOfCycle: amount.describe("What the cycle's other approved batches pay"),
    absentPayees: z.int().describe("Payees of the last cycle who have no payment in this one"),
    paidThisCycle: finding,
    newPayees: finding,
    changedAccounts: finding,
    sharedAccounts: finding,
    outliers: finding,
    uncheckedAccounts: z.int().nullable().describe("Accounts that the pre-check got no answer about. Null without one"),
  })
  .meta({ id: "Review" });

async function reviewView(batch: Batch): Promise<z.output<typeof review>> {
  const [found, known] = await Promise.all([reviewOf(batch), listProviderNames()]);
  const decimal = (minor: string): string => toDecimal(BigInt(minor), batch.programme.currency);
  const view = ({ count, first }: Finding): z.output<typeof finding> => ({
    count,
    first: first.map(({ amountMinor, ...payment }) => ({ ...payment, amount: decimal(amountMinor) })),
  });
  const { lastCycle } = found;
  return {
    providers: batch.byProvider.map(({ providerId, count, totalMinor, feeMinor }) => ({
      code: known.find(({ id }) => id === providerId)?.code ?? "",
      count,
      total: decimal(totalMinor),
      fees: decimal(feeMinor),
    })),
    lastCycle: lastCycle
      ? { cycle: lastCycle.label, count: lastCycle.count, total: decimal(lastCycle.totalMinor) }
      : null,
    sameContent: found.sameContent.map(({ reference, cycle, state }) => ({ id: reference, cycle, status: state })),
    restOfCycle: decimal(found.restOfCycleMinor),
    absentPayees: found.absentPayees,
    paidThisCycle: view(found.paidThisCycle),
    newPayees: view(found.newPayees),
    changedAccounts: view(found.changedAccounts),
    sharedAccounts: view(found.sharedAccounts),
    outliers: view(found.outliers),
    uncheckedAccounts: batch.uncheckedAccounts,
  };
}

const moved = z.object({ id: z.string(), status: batchStatus }).meta({ id: "BatchMove" });

export const batchControlOperations: Operation[] = [
  operation({
    id: "preparePayment",
    method: "POST",
    path: "/payments",
    summary: "Prepare a single payment, as a batch of one row that is checked and approved like any other",
    role: "payer or client",
    body: singlePaymentInput,
    status: 202,
    reply: accepted,
    refusals: ["programme_not_found", "programme_ambiguous"],
    handle: ({ actor, body, requestKey }) => preparePayment(actor, body, requestKey),
  }),
  operation({
    id: "changeBatch",
    method: "PATCH",
    path: "/batches/{id}",
    summary: "Change an unapproved batch's start time, priority or declared figures",
    role: "payer or client",
    body: batchOptionsInput,
    status: 202,
    reply: accepted,
    refusals: ["batch_not_found", "batch_wrong_state"],
    handle: ({ actor, params, body, requestKey }) => changeBatchOptions(actor, params.id, body, requestKey),
  }),
  operation({
    id: "leaveOutRows",
    method: "POST",
    path: "/batches/{id}/omissions",
    summary: "Go on without the faulty rows. `rows` must be how many there are",
    role: "payer or client",
    body: leaveOutInput,
    status: 202,
    reply: accepted,
    refusals: ["batch_not_found", "batch_wrong_state", "batch_changed", "batch_must_be_fixed", "batch_nothing_left"],
    handle: ({ actor, params, body, requestKey }) => leaveOutFaultyRows(actor, params.id, body, requestKey),
  }),
  operation({
    id: "downloadOmissions",
    method: "GET",
    path: "/batches/{id}/omissions.csv",
    summary: "Download the problems of the rows that were left out",
    role: "any of its organisation",
    reply: "csv",
    refusals: ["batch_not_found"],
    handle: ({ actor, params, flavour }) =>
      present(getBatch(actor, params.id), (batch) => problemsFile(leftOutSubject(batch), batch.leftOutCount, flavour)),
  }),
  operation({
    id: "reviewBatch",
    method: "GET",
    path: "/batches/{id}/review",
    summary: "Read what is unusual about a batch that awaits approval",
    role: "any of its organisation",
    reply: review,
    refusals: ["batch_not_found", "batch_wrong_state"],
    async handle({ actor, params }) {
      const batch = await getBatch(actor, params.id);
      if (!batch.ok) return batch;
      const { state } = batch.value;
      return state === "awaiting_approval" ? ok(await reviewView(batch.value)) : fail("batch_wrong_state", { state });
    },
  }),
  operation({
    id: "sendBatchBack",
    method: "POST",
    path: "/batches/{id}/send-backs",
    summary: "Return a batch to its payers, with a reason",
    role: "approver",
    body: sendBackInput,
    status: 201,
    reply: accepted,
    refusals: ["batch_not_found", "batch_wrong_state"],
    handle: ({ actor, params, body, requestKey }) => sendBatchBack(actor, params.id, body, requestKey),
  }),
  operation({
    id: "pauseBatch",
    method: "POST",
    path: "/batches/{id}/pauses",
    summary: "Hold back every payment that has not been sent",
    role: "payer, approver or client",
    status: 201,
    reply: moved,
    refusals: ["batch_not_found", "batch_wrong_state", "batch_already_sent"],
    handle: ({ actor, params, requestKey }) => pauseBatch(actor, params.id, requestKey),
  }),
  operation({
    id: "resumeBatch",
    method: "POST",
    path: "/batches/{id}/resumptions",
    summary: "Let a paused batch go on",
    role: "payer, approver or client",
    status: 201,
    reply: moved,
    refusals: ["batch_not_found", "batch_wrong_state"],
    handle: ({ actor, params, requestKey }) => resumeBatch(actor, params.id, requestKey),
  }),
  operation({
    id: "scheduleBatch",
    method: "PUT",
    path: "/batches/{id}/schedule",
    summary: "Have an approved batch prepared again for each cycle, or stop that",
    role: "payer or client",
    body: scheduleInput,
    reply: accepted,
    refusals: ["batch_not_found", "schedule_needs_approval"],
    handle: ({ actor, params, body, requestKey }) => scheduleBatch(actor, params.id, body, requestKey),
  }),
];
