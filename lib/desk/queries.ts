import { and, asc, desc, eq, not, sql, type SQL } from "drizzle-orm";
import { db } from "@/db/client";
import { payoutOrders, slices } from "@/db/schema/payouts";
import { organisations, programmes } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import type { Actor } from "@/lib/core/access/actor";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { sliceReference } from "@/lib/core/references";
import { fail, ok, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { deskDeadlineMs } from "@/lib/payouts/advance-slice";
import { pendingCount } from "@/lib/payouts/slices";
import type { Order, Slice } from "@/lib/payouts/source";
import { deskSubject, isOnTheirDesk, isSliceNamed } from "./find-slice";

/** Where a list stands, as its clerk sees it. One that ended without being accepted was `cancelled`. */
export type DeskStatus = "new" | "paused" | "cancelled" | "accepted" | "overdue" | "finished";

export const deskDeadlineHours = deskDeadlineMs / 3_600_000;

export interface DeskSlice {
  reference: string;
  status: DeskStatus;
  slice: Slice;
  order: Order;
  /** The name of the organisation that pays. */
  payer: string;
  providerName: string;
  timeZone: string;
  /** Payouts with no outcome. */
  pending: number;
  /** When the outcomes are due. The clock starts when the list is accepted. */
  deadline: Date | undefined;
}

function statusOf(slice: Slice, order: Order, deadline: Date | undefined): DeskStatus {
  if (slice.state === "done") return deadline ? "finished" : "cancelled";
  if (deadline) return deadline < new Date() ? "overdue" : "accepted";
  return ({ open: "new", waiting: "paused", cancelled: "cancelled" } as const)[order.state];
}

async function selectSlices(actor: Actor, where: SQL, orderBy = asc, page = 1): Promise<DeskSlice[]> {
  const rows = await db()
    .select({
      slice: slices,
      order: payoutOrders,
      payer: organisations.name,
      providerName: providers.name,
      timeZone: programmes.timeZone,
    })
    .from(slices)
    .innerJoin(payoutOrders, eq(payoutOrders.id, slices.orderId))
    .innerJoin(providers, eq(providers.id, slices.providerId))
    .innerJoin(programmes, eq(programmes.id, payoutOrders.programmeId))
    .innerJoin(organisations, eq(organisations.id, programmes.organisationId))
    .where(and(isOnTheirDesk(actor), where))
    .orderBy(orderBy(slices.id))
    .limit(pageSize + 1)
    .offset((page - 1) * pageSize);
  return rows.map((row) => {
    const { slice, order } = row;
    const deadline = slice.sentAt ? new Date(slice.sentAt.getTime() + deskDeadlineMs) : undefined;
    const reference = sliceReference(order.reference, slice.number);
    return { ...row, reference, status: statusOf(slice, order, deadline), pending: pendingCount(slice), deadline };
  });
}

const isOpen = sql`(${slices.state} in ('planned', 'sent') and (${slices.state} = 'sent' or ${payoutOrders.state} <> 'cancelled'))`;

/** The lists of the clerk's own providers: open ones oldest first, or else finished ones newest first. */
export async function listDeskSlices(
  actor: Actor,
  { open, page }: { open: boolean; page?: number },
): Promise<Page<DeskSlice>> {
  return pageOf(await selectSlices(actor, open ? isOpen : not(isOpen), open ? asc : desc, page));
}

/** The list, if it is the actor's. The functions that take a `DeskSlice` rely on that check. */
export async function getDeskSlice(actor: Actor, reference: string): Promise<Result<DeskSlice>> {
  const [found] = await selectSlices(actor, isSliceNamed(reference));
  return auditedRead(actor, deskSubject(reference), found ? ok(found) : fail("slice_not_found"));
}

export interface DeskTotals {
  toAccept: { lists: number; amounts: { currency: string; totalMinor: bigint }[] };
  toReport: { lists: number; payouts: number };
  overdueLists: number;
}

/** What the whole queue holds, from the counters of its open lists. */
export async function deskTotals(actor: Actor): Promise<DeskTotals> {
  const groups = await db()
    .select({
      state: slices.state,
      currency: payoutOrders.currency,
      lists: sql<number>`count(*)::int`,
      totalMinor: sql`sum(total_minor)`.mapWith(BigInt),
      pending: sql<number>`sum(count - paid_count - failed_count - cancelled_count)::int`,
      overdue: sql<number>`count(*) filter (where sent_at < now() - interval '1 millisecond' * ${deskDeadlineMs})::int`,
    })
    .from(slices)
    .innerJoin(payoutOrders, eq(payoutOrders.id, slices.orderId))
    .innerJoin(providers, eq(providers.id, slices.providerId))
    .where(and(isOnTheirDesk(actor), isOpen, sql`(${slices.state} = 'sent' or ${payoutOrders.state} = 'open')`))
    .groupBy(slices.state, payoutOrders.currency)
    .orderBy(payoutOrders.currency);
  const planned = groups.filter(({ state }) => state === "planned");
  const sent = groups.filter(({ state }) => state === "sent");
  const total = (some: typeof groups, name: "lists" | "pending" | "overdue"): number =>
    some.reduce((count, group) => count + group[name], 0);
  return {
    toAccept: {
      lists: total(planned, "lists"),
      amounts: planned.map(({ currency, totalMinor }) => ({ currency, totalMinor })),
    },
    toReport: { lists: total(sent, "lists"), payouts: total(sent, "pending") },
    overdueLists: total(sent, "overdue"),
  };
}
