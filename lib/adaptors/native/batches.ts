import { z } from "zod";
import { approvalInput, approveBatch } from "@/lib/batches/approve-batch";
import { batchOptionsInput } from "@/lib/batches/batch-options";
import { cancelBatch } from "@/lib/batches/cancel-batch";
import { exportPayments, listPayments } from "@/lib/batches/payments";
import { getBatch, listBatches } from "@/lib/batches/queries";
import { recheckBatch } from "@/lib/batches/recheck-batch";
import { retryBatch } from "@/lib/batches/retry-batch";
import { replaceBatchFile, uploadBatch } from "@/lib/batches/upload-batch";
import { code, line } from "@/lib/core/parse";
import { ok } from "@/lib/core/result";
import {
  batchDetail,
  batchDetailView,
  batchStatus,
  batchSummary,
  batchSummaryView,
  payment,
  paymentStatus,
  paymentView,
} from "./batch-views";
import { operation, present, type Operation } from "./operation";
import { readingOf, readingQuery } from "./reading";
import { accepted, paged, pageNumber, problemsFile, programmeChoice, wholeNumber } from "./shapes";

const cycle = line(20).optional();

export const batchOperations: Operation[] = [
  operation({
    id: "uploadBatch",
    method: "POST",
    path: "/batches",
    summary: "Upload a file of payee_id, amount and, optionally, instruction_id, currency and narration",
    role: "payer or client",
    query: {
      programme: programmeChoice,
      cycle: cycle.describe("Such as 2027-01. Without it, the current cycle"),
      ...batchOptionsInput.shape,
      declaredCount: wholeNumber(1, 2 ** 31 - 1),
      ...readingQuery,
    },
    body: "file",
    status: 202,
    reply: accepted,
    refusals: ["programme_not_found", "programme_ambiguous"],
    handle({ actor, query, upload, requestKey }) {
      const { programme, cycle, startAt, priority, declaredCount, declaredTotal } = query;
      const options = { startAt, priority, declaredCount, declaredTotal };
      return uploadBatch(actor, { programme, cycle, options, reading: readingOf(query) }, upload, requestKey);
    },
  }),
  operation({
    id: "listBatches",
    method: "GET",
    path: "/batches",
    summary: "List batches, newest first",
    role: "any",
    query: { programme: code.optional(), cycle, status: batchStatus.optional(), page: pageNumber },
    reply: paged(batchSummary),
    async handle({ actor, query: { status, ...filter } }) {
      const { items, more } = await listBatches(actor, { ...filter, states: status && [status] });
      return ok({ items: items.map(batchSummaryView), more });
    },
  }),
  operation({
    id: "getBatch",
    method: "GET",
    path: "/batches/{id}",
    summary: "Read a batch's status, totals, outcomes and first problems",
    role: "any of its organisation",
    reply: batchDetail,
    refusals: ["batch_not_found"],
    handle: ({ actor, params }) => present(getBatch(actor, params.id), batchDetailView),
  }),
  operation({
    id: "downloadBatchProblems",
    method: "GET",
    path: "/batches/{id}/problems.csv",
    summary: "Download every problem that the check found",
    role: "any of its organisation",
    reply: "csv",
    refusals: ["batch_not_found"],
    handle: ({ actor, params, flavour }) =>
      present(getBatch(actor, params.id), (batch) => problemsFile(batch.reference, batch.problemCount, flavour)),
  }),
  operation({
    id: "replaceBatchFile",
    method: "PUT",
    path: "/batches/{id}/file",
    summary: "Replace the file of a batch that is not approved yet",
    role: "payer or client",
    query: readingQuery,
    body: "file",
    status: 202,
    reply: accepted,
    refusals: ["batch_not_found", "batch_wrong_state", "retry_has_no_file"],
    handle: ({ actor, params, query, upload, requestKey }) =>
      replaceBatchFile(actor, params.id, upload, requestKey, readingOf(query)),
  }),
  operation({
    id: "recheckBatch",
    method: "POST",
    path: "/batches/{id}/checks",
    summary: "Check the same rows again, such as after a payee's record was put right",
    role: "payer or client",
    status: 202,
    reply: accepted,
    refusals: ["batch_not_found", "batch_wrong_state"],
    handle: ({ actor, params, requestKey }) => recheckBatch(actor, params.id, requestKey),
  }),
  operation({
    id: "approveBatch",
    method: "POST",
    path: "/batches/{id}/approvals",
    summary: "Sign a batch's digest. The last approval that it needs holds the money and starts paying",
    role: "approver",
    body: approvalInput,
    status: 201,
    reply: z
      .object({ id: z.string(), status: batchStatus, approvals: z.int(), approvalsNeeded: z.int() })
      .meta({ id: "Approval" }),
    refusals: [
      "batch_not_found",
      "batch_own_approval",
      "batch_own_accounts",
      "batch_wrong_state",
      "batch_changed",
      "batch_accounts_changed",
      "batch_above_ceiling",
      "batch_already_approved",
      "funds_short",
    ],
    handle: ({ actor, params, body, requestKey }) => approveBatch(actor, params.id, body, requestKey),
  }),
  operation({
    id: "cancelBatch",
    method: "POST",
    path: "/batches/{id}/cancellations",
    summary: "Cancel every payment that has not been sent",
    role: "payer, approver or client",
    status: 202,
    reply: z.object({ id: z.string(), status: batchStatus }).meta({ id: "Cancellation" }),
    refusals: ["batch_not_found", "batch_wrong_state", "batch_already_sent"],
    handle: ({ actor, params, requestKey }) => cancelBatch(actor, params.id, requestKey),
  }),
  operation({
    id: "retryBatch",
    method: "POST",
    path: "/batches/{id}/retries",
    summary: "Prepare a new batch of the failed payments, in the same cycle, to be approved",
    role: "payer or client",
    status: 202,
    reply: accepted,
    refusals: ["batch_not_found", "batch_wrong_state", "retry_nothing_failed", "retry_already_open"],
    handle: ({ actor, params, requestKey }) => retryBatch(actor, params.id, requestKey),
  }),
  operation({
    id: "listPayments",
    method: "GET",
    path: "/batches/{id}/payments",
    summary: "List a batch's payments in row order",
    role: "any of its organisation",
    query: {
      status: paymentStatus.optional(),
      search: line(100).optional().describe("A whole payee id or instruction id"),
      after: wholeNumber(0, 2 ** 31 - 1).describe("The last row of the page before"),
    },
    reply: paged(payment),
    refusals: ["batch_not_found"],
    handle: ({ actor, params, query: { status, search, after } }) =>
      present(getBatch(actor, params.id), async (batch) => {
        const { items, more } = await listPayments(batch, { status, id: search, after });
        return { items: items.map((item) => paymentView(batch, item)), more };
      }),
  }),
  operation({
    id: "downloadPayments",
    method: "GET",
    path: "/batches/{id}/payments.csv",
    summary: "Download every payment with its outcome",
    role: "any of its organisation",
    reply: "csv",
    refusals: ["batch_not_found"],
    handle: ({ actor, params, flavour }) => exportPayments(actor, params.id, flavour),
  }),
];
