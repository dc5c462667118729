import { z } from "zod";
import { toDecimal } from "@/lib/core/money";
import { ok } from "@/lib/core/result";
import { getDeskSlice, listDeskSlices, type DeskSlice } from "@/lib/desk/queries";
import { outcomesInput, recordTypedOutcomes } from "@/lib/desk/record-results";
import { downloadSlice, takeSlice } from "@/lib/desk/take-slice";
import { operation, present, type Operation } from "./operation";
import { accepted, amount, moment, paged, pageNumber } from "./shapes";

const payoutList = z
  .object({
    id: z.string(),
    status: z.enum(["new", "paused", "cancelled", "accepted", "overdue", "finished"]),
    title: z.string(),
    payer: z.string(),
    currency: z.string(),
    count: z.int(),
    total: amount,
    outcomes: z.object({ paid: z.int(), failed: z.int(), pending: z.int(), cancelled: z.int() }),
    deadline: moment.nullable().describe("When the outcomes are due. The clock starts on acceptance"),
  })
  .meta({ id: "PayoutList" });

function payoutListView({
  reference,
  status,
  slice,
  order,
  payer,
  pending,
  deadline,
}: DeskSlice): z.output<typeof payoutList> {
  return {
    id: reference,
    status,
    title: order.title,
    payer,
    currency: order.currency,
    count: slice.count,
    total: toDecimal(slice.totalMinor, order.currency),
    outcomes: { paid: slice.paidCount, failed: slice.failedCount, pending, cancelled: slice.cancelledCount },
    deadline: deadline?.toISOString() ?? null,
  };
}

export const deskOperations: Operation[] = [
  operation({
    id: "listPayoutLists",
    method: "GET",
    path: "/payout-lists",
    summary: "List the provider's open payout lists, oldest first, or its closed ones, newest first",
    role: "clerk",
    query: { show: z.enum(["open", "closed"]).default("open"), page: pageNumber },
    reply: paged(payoutList),
    async handle({ actor, query }) {
      const { items, more } = await listDeskSlices(actor, { open: query.show === "open", page: query.page });
      return ok({ items: items.map(payoutListView), more });
    },
  }),
  operation({
    id: "getPayoutList",
    method: "GET",
    path: "/payout-lists/{id}",
    summary: "Read a payout list's status and totals",
    role: "clerk",
    reply: payoutList,
    refusals: ["slice_not_found"],
    handle: ({ actor, params }) => present(getDeskSlice(actor, params.id), payoutListView),
  }),
  operation({
    id: "acceptPayoutList",
    method: "POST",
    path: "/payout-lists/{id}/acceptance",
    summary: "Accept a list. From then on it counts as sent, and the payer cannot cancel it",
    role: "clerk",
    reply: accepted,
    refusals: ["slice_not_found", "slice_withdrawn"],
    handle: ({ actor, params }) => takeSlice(actor, params.id),
  }),
  operation({
    id: "downloadPayoutList",
    method: "GET",
    path: "/payout-lists/{id}/payouts.csv",
    summary: "Download an accepted list, with the accounts to pay",
    role: "clerk",
    reply: "csv",
    refusals: ["slice_not_found", "slice_not_taken", "slice_withdrawn"],
    handle: ({ actor, params, flavour }) => downloadSlice(actor, params.id, flavour),
  }),
  operation({
    id: "recordOutcomes",
    method: "POST",
    path: "/payout-lists/{id}/outcomes",
    summary: "Record which payouts were paid and which failed, all or none",
    role: "clerk",
    body: outcomesInput,
    maxBodyMb: 8,
    status: 201,
    reply: z
      .object({
        paid: z.int(),
        failed: z.int(),
        exceptions: z.int().describe("Lines that disagree with an earlier outcome. Each has gone to a person"),
        pending: z.int().describe("Payouts of the list that still have no outcome"),
      })
      .meta({ id: "RecordedOutcomes" }),
    refusals: ["slice_not_found", "slice_not_taken", "slice_changed"],
    handle: ({ actor, params, body, requestKey }) => recordTypedOutcomes(actor, params.id, body, requestKey),
  }),
];
