import { z } from "zod";
import { exceptionKinds, signOffStates } from "@/db/schema/core";
import { listOpenExceptions, type Exception } from "@/lib/core/exceptions";
import { toDecimal } from "@/lib/core/money";
import { payoutReference } from "@/lib/core/references";
import { ok } from "@/lib/core/result";
import { answerInputs, answerSignOff, type Answer } from "@/lib/core/sign-offs";
import { proposalInput, proposeDecision } from "@/lib/decisions/propose";
import { getException, type ExceptionFile } from "@/lib/decisions/queries";
import { operation, present, type Operation } from "./operation";
import { amount, moment, paged, pageNumber, wholeNumber } from "./shapes";

const evidence = z
  .object({
    amount: amount.describe("The amount ordered"),
    reported: amount,
    currency: z.string(),
    pending: z.int().describe("Payouts with no outcome when it was opened"),
    sends: z.int(),
    outsideReference: z.string(),
    detail: z.string(),
  })
  .partial();

const exception = z
  .object({
    id: z.int(),
    kind: z.enum(exceptionKinds),
    subject: z.string().describe("The reference of the payout list or payout"),
    evidence,
    openedAt: moment,
    closedAt: moment.nullable(),
    proposalId: z.int().nullable().describe("The proposal that waits for a second person"),
  })
  .meta({ id: "Exception" });

function exceptionView(found: Exception): z.output<typeof exception> {
  const { id, kind, subject, openedAt, closedAt } = found;
  const times = { openedAt: openedAt.toISOString(), closedAt: closedAt?.toISOString() ?? null };
  return {
    id,
    kind,
    subject,
    evidence: evidence.parse(found.evidence),
    ...times,
    proposalId: closedAt ? null : found.proposalId,
  };
}

const exceptionFile = z
  .object({
    ...exception.shape,
    currency: z.string(),
    waiting: paged(z.object({ row: z.int(), reference: z.string(), payeeId: z.string(), amount })),
    proposal: z
      .object({
        proposedBy: z.string(),
        evidence: z.string(),
        providerReference: z.string().nullable(),
        paid: z.array(z.string()),
        failed: z.array(z.string()),
      })
      .nullable(),
  })
  .meta({ id: "ExceptionFile" });

function fileView({ order, currency, waiting, open, ...file }: ExceptionFile): z.output<typeof exceptionFile> {
  const items = waiting.items.map(({ item, reference, payeeId, amountMinor }) => ({
    row: item,
    reference,
    payeeId,
    amount: toDecimal(amountMinor, currency),
  }));
  const proposal = open && {
    proposedBy: open.signOff.askedBy,
    evidence: open.signOff.reason,
    providerReference: open.proposal.providerReference ?? null,
    paid: open.proposal.paid.map((item) => payoutReference(order, item)),
    failed: open.proposal.failed.map((item) => payoutReference(order, item)),
  };
  return { ...exceptionView(file.exception), currency, waiting: { ...waiting, items }, proposal: proposal ?? null };
}

/** No record has the id 0. */
const idIn = (text: string): number => (/^\d{1,9}$/.test(text) ? Number(text) : 0);

function answering(
  answer: Answer,
  noun: string,
  described: Pick<Operation, "summary" | "role" | "refusals">,
): Operation {
  return operation({
    ...described,
    id: `${answer}Proposal`,
    method: "POST",
    path: `/proposals/{id}/${noun}` as "/proposals/{id}/",
    body: answerInputs[answer],
    reply: z.object({ id: z.int(), status: z.enum(signOffStates) }),
    refusals: ["sign_off_not_found", "sign_off_answered", ...(described.refusals ?? [])],
    handle: ({ actor, params, body, requestKey }) => answerSignOff(actor, idIn(params.id), answer, body, requestKey),
  });
}

export const exceptionOperations: Operation[] = [
  operation({
    id: "listExceptions",
    method: "GET",
    path: "/exceptions",
    summary: "List the open exceptions, newest first",
    role: "any in the organisation",
    query: { page: pageNumber },
    reply: paged(exception),
    async handle({ actor, query }) {
      const { items, more } = await listOpenExceptions(actor, query.page);
      return ok({ items: items.map(exceptionView), more });
    },
  }),
  operation({
    id: "getException",
    method: "GET",
    path: "/exceptions/{id}",
    summary: "Read an exception, with its waiting payouts and its open proposal",
    role: "any in the organisation",
    query: { after: wholeNumber(1, 999_999_999).describe("The last row of the page before") },
    reply: exceptionFile,
    refusals: ["exception_not_found"],
    handle: ({ actor, params, query }) => present(getException(actor, idIn(params.id), query.after), fileView),
  }),
  operation({
    id: "proposeDecision",
    method: "POST",
    path: "/exceptions/{id}/proposals",
    summary: "Propose that payouts were paid or failed, or that the exception be closed",
    role: "payer or approver",
    body: proposalInput,
    status: 201,
    reply: z.object({ id: z.int() }),
    refusals: [
      "exception_not_found",
      "exception_closed",
      "exception_not_decidable",
      "decision_all_or_none",
      "sign_off_already_open",
    ],
    handle: ({ actor, params, body, requestKey }) => proposeDecision(actor, idIn(params.id), body, requestKey),
  }),
  answering("confirm", "confirmation", {
    summary: "Confirm someone else's proposal, which then takes effect",
    role: "approver",
    refusals: ["sign_off_own", "exception_closed", "decision_answered", "decision_resent", "decision_all_or_none"],
  }),
  answering("decline", "refusal", {
    summary: "Decline someone else's proposal",
    role: "approver",
    refusals: ["sign_off_own"],
  }),
  answering("withdraw", "withdrawal", { summary: "Withdraw your own proposal", role: "payer or approver" }),
];
