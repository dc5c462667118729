import { and, asc, desc, eq, inArray, ne, sql } from "drizzle-orm";
import { db, only, query } from "@/db/client";
import { batches, type BatchState } from "@/db/schema/batches";
import { slices } from "@/db/schema/payouts";
import { cycles, programmes } from "@/db/schema/programmes";
import type { Actor } from "@/lib/core/access/actor";
import { canInProgramme, programmeScope, type Permission } from "@/lib/core/access/permissions";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { searchable } from "@/lib/core/parse";
import { fail, ok, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { findOrder } from "@/lib/payouts/orders";
import { listProviderNames, type ProviderName } from "@/lib/providers/queries";
import { approvalsOf, approversNeeded, checkIndependence, hasHadTheirSay, type Approval } from "./approval-rules";
import { batchSourceKind, batchSubject, findBatch, selectBatches, type Batch } from "./find-batch";
import { hasRetriablePayments } from "./retry-batch";
import { canRepeat, scheduleOf, type Schedule } from "./schedules";
import { batchMoves, unapprovedStates, type BatchEvent } from "./states";

/** The batch, if the actor may see it. The other functions here that take a `Batch` rely on that check. */
export async function getBatch(actor: Actor, reference: string): Promise<Result<Batch>> {
  return auditedRead(actor, batchSubject(reference), await findBatch(db(), actor, reference, "programme.read"));
}

export interface BatchFilter {
  programme?: string;
  cycle?: string;
  states?: BatchState[];
  /** Only programmes where the actor may do this. */
  permission?: Permission;
  oldestFirst?: boolean;
  page?: number;
}

export async function listBatches(actor: Actor, filter: BatchFilter = {}): Promise<Page<Batch>> {
  const where = and(
    programmeScope(actor, filter.permission ?? "programme.read"),
    filter.programme ? eq(programmes.code, searchable(filter.programme)) : undefined,
    filter.cycle ? eq(cycles.label, searchable(filter.cycle)) : undefined,
    filter.states && inArray(batches.state, filter.states),
  );
  const orderBy = (filter.oldestFirst ? asc : desc)(batches.id);
  return pageOf(
    await selectBatches(db(), where, { orderBy, limit: pageSize + 1, offset: ((filter.page ?? 1) - 1) * pageSize }),
  );
}

/** Recent finished batches with failed payments that nobody has retried. */
export async function listRetriable(actor: Actor): Promise<Batch[]> {
  const where = and(
    programmeScope(actor, "batch.prepare"),
    eq(batches.state, "completed"),
    sql`${batches.failedCount} + ${batches.returnedCount} > 0`,
    sql`not exists (select from batches retry
                    where retry.cycle_id = ${batches.cycleId} and retry.retry_of_id = ${batches.id} and retry.state in ${unapprovedStates})`,
  );
  const found: Batch[] = [];
  for (const batch of await selectBatches(db(), where, { orderBy: desc(batches.id), limit: 50, offset: 0 })) {
    if (found.length < 5 && (await hasRetriablePayments(db(), batch))) found.push(batch);
  }
  return found;
}

/** What the batches awaiting approval would take from each programme, by its id. */
export async function awaitedFunds(actor: Actor): Promise<Map<number, bigint>> {
  const rows = await db()
    .select({ id: programmes.id, total: sql<string>`sum(total_minor + fee_minor)` })
    .from(batches)
    .innerJoin(programmes, eq(programmes.id, batches.programmeId))
    .where(and(programmeScope(actor, "programme.read"), eq(batches.state, "awaiting_approval")))
    .groupBy(programmes.id);
  return new Map(rows.map(({ id, total }) => [id, BigInt(total)]));
}

/** Changes whenever the batch's page should be drawn again. */
export async function progressMark(batch: Batch): Promise<string> {
  const { state, revision, rowsRead, paidCount, failedCount, cancelledCount } = batch;
  const left = sql`select count(*) from slices where state <> 'planned'
                   and order_id = (select id from payout_orders where source_kind = ${batchSourceKind} and source_id = ${batch.id})`;
  const signed = sql`select count(*) from approvals where batch_id = ${batch.id}`;
  const { counts } = only(await query<{ counts: string }>(db(), sql`select (${left}) || ':' || (${signed}) as counts`));
  return [state, revision, rowsRead, paidCount, failedCount, cancelledCount, counts].join(":");
}

export interface ProviderShare {
  provider: ProviderName;
  count: number;
  totalMinor: bigint;
  feeMinor: bigint;
  /** Payouts that have not left: not yet sent or, at a desk, not yet downloaded. */
  unsent: number;
  /** Payouts that have left and have no outcome. */
  unconfirmed: number;
}

export async function sharesOf(batch: Batch): Promise<ProviderShare[]> {
  const order = await findOrder(db(), batchSourceKind, batch.id);
  const open = await db()
    .select({
      providerId: slices.providerId,
      state: slices.state,
      pending: sql<number>`sum(count - paid_count - failed_count - cancelled_count)::int`,
    })
    .from(slices)
    .where(and(eq(slices.orderId, order?.id ?? 0), ne(slices.state, "done")))
    .groupBy(slices.providerId, slices.state);
  return (await listProviderNames()).flatMap((provider) => {
    const share = batch.byProvider.find(({ providerId }) => providerId === provider.id);
    if (!share) return [];
    const pending = (state: string): number =>
      open.find((row) => row.providerId === provider.id && row.state === state)?.pending ?? 0;
    const totals = { count: share.count, totalMinor: BigInt(share.totalMinor), feeMinor: BigInt(share.feeMinor) };
    return { provider, ...totals, unsent: pending("planned"), unconfirmed: pending("sent") };
  });
}

export interface BatchDetails {
  shares: ProviderShare[];
  approvals: Approval[];
  approvalsNeeded: number;
  /** The reference of the batch that this one retries. */
  retryOf?: string;
  retries: { reference: string; state: BatchState }[];
  /** The batch whose rows a schedule copied. */
  copyOf?: { reference: string; leftOutCount: number };
  schedule: Schedule | undefined;
  /** What this actor can do now. `approve` says why not. */
  may: Record<Exclude<BatchEvent, "approve" | "leaveOut"> | "replace" | "schedule", boolean> & {
    approve: Result<unknown>;
  };
}

async function mayApprove(actor: Actor, batch: Batch, approvals: Approval[]): Promise<Result<unknown>> {
  if (!batchMoves[batch.state].approve) return fail("batch_wrong_state", { state: batch.state });
  if (!canInProgramme(actor, "batch.approve", batch.programme)) return fail("forbidden");
  if (hasHadTheirSay(batch, approvals, actor.personId)) return fail("batch_already_approved");
  const independent = await checkIndependence(db(), actor, batch);
  return independent.ok ? ok(null) : independent;
}

export async function detailsOf(actor: Actor, batch: Batch): Promise<BatchDetails> {
  const related = { reference: batches.reference, state: batches.state, leftOutCount: batches.leftOutCount };
  const [schedule, shares, approvals, retries, [source]] = await Promise.all([
    scheduleOf(db(), batch),
    sharesOf(batch),
    approvalsOf(db(), batch),
    db()
      .select(related)
      .from(batches)
      .where(and(eq(batches.cycleId, batch.cycleId), eq(batches.retryOfId, batch.id)))
      .orderBy(batches.id),
    db()
      .select(related)
      .from(batches)
      .where(eq(batches.id, batch.retryOfId ?? batch.copyOfId ?? 0)),
  ]);
  const moves = batchMoves[batch.state];
  const prepares = canInProgramme(actor, "batch.prepare", batch.programme);
  const stops = canInProgramme(actor, "batch.stop", batch.programme);
  const hasUnsent = !batch.approvedAt || (!batch.cancelAsked && shares.some(({ unsent }) => unsent > 0));
  const retryIsOpen = retries.some(({ state }) => unapprovedStates.includes(state));
  const may = {
    recheck: prepares && Boolean(moves.recheck),
    replace: prepares && Boolean(moves.recheck) && batch.retryOfId === null,
    schedule: prepares && (batch.scheduleId !== null || canRepeat(batch)),
    sendBack: canInProgramme(actor, "batch.approve", batch.programme) && Boolean(moves.sendBack),
    pause: stops && Boolean(moves.pause) && hasUnsent,
    resume: stops && Boolean(moves.resume),
    cancel: stops && Boolean(moves.cancel) && hasUnsent,
    retry: prepares && Boolean(moves.retry) && !retryIsOpen && (await hasRetriablePayments(db(), batch)),
    approve: await mayApprove(actor, batch, approvals),
  };
  return {
    shares,
    approvals,
    approvalsNeeded: approversNeeded(batch),
    ...(batch.retryOfId ? { retryOf: source?.reference } : { copyOf: source }),
    schedule,
    retries,
    may,
  };
}
