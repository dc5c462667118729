/** Every figure comes from the database, and from tables with a row for a job, a slice or a minute, never a payment. */
import { sql } from "drizzle-orm";
import { arrayOf, db, only, query } from "@/db/client";
import { jobNames, type JobName } from "@/lib/core/jobs";

export async function countLiveWorkers(): Promise<number> {
  const live = sql`select count(*)::int as count from workers where seen_at > now() - interval '15 seconds'`;
  return only(await query<{ count: number }>(db(), live)).count;
}

export interface QueueFigures {
  name: JobName;
  ready: number;
  delayed: number;
  running: number;
  dead: number;
  oldestReadySeconds: number;
}

export function queueFigures(): Promise<QueueFigures[]> {
  const isReady = sql`state < 'active' and start_after <= now()`;
  return query(
    db(),
    sql`select name, count(*) filter (where ${isReady})::int as ready,
               count(*) filter (where state < 'active' and start_after > now())::int as delayed,
               count(*) filter (where state = 'active')::int as running,
               count(*) filter (where state = 'failed')::int as dead,
               coalesce(extract(epoch from now() - min(start_after) filter (where ${isReady})), 0)::int as "oldestReadySeconds"
        from unnest(${arrayOf(jobNames, "text")}) queues (name)
        left join (select name, state, start_after from pgboss.job where state < 'completed' or state = 'failed') jobs using (name)
        group by name order by name`,
  );
}

export interface PayoutFigures {
  code: string;
  name: string;
  paid: number;
  /** Falls when one turns out to have been paid. */
  failed: number;
  settled: number;
  unsent: number;
  inFlight: number;
  /** Payouts of the slices that finished in that time. */
  lastMinute: number;
  lastHour: number;
  /** In flight for so long that a person has been told. */
  unknown: number;
  oldestUnknownSeconds: number;
}

const settled = sql`paid_count + failed_count + cancelled_count`;

const unknownSlices = sql`(
  select e.id, e.subject, s.provider_id, s.count - (${settled}) as pending,
         extract(epoch from now() - coalesce(s.sent_at, e.opened_at))::int as seconds
  from exceptions e
  join payout_orders o on o.reference = split_part(e.subject, '-S', 1)
  join slices s on s.order_id = o.id and s.number::text = split_part(e.subject, '-S', 2)
  where e.kind = 'outcome_unknown' and e.closed_at is null)`;

/** One row for each provider. */
export function payoutFigures(): Promise<PayoutFigures[]> {
  return query(
    db(),
    sql`select code, name, totals.*, coalesce(pending, 0) as unknown, coalesce(seconds, 0) as "oldestUnknownSeconds"
        from providers
        cross join lateral (
          select coalesce(sum(paid_count), 0)::float8 as paid, coalesce(sum(failed_count), 0)::float8 as failed,
                 coalesce(sum(${settled}), 0)::float8 as settled,
                 coalesce(sum(count) filter (where state = 'planned'), 0)::float8 as unsent,
                 coalesce(sum(count - (${settled})) filter (where state = 'sent'), 0)::float8 as "inFlight",
                 coalesce(sum(paid_count + failed_count) filter (where done_at > now() - interval '1 minute'), 0)::float8 as "lastMinute",
                 coalesce(sum(paid_count + failed_count) filter (where done_at > now() - interval '1 hour'), 0)::float8 as "lastHour"
          from slices where provider_id = providers.id) totals
        left join (select provider_id, sum(pending)::float8 as pending, max(seconds) as seconds
                   from ${unknownSlices} u group by 1) unknowns on provider_id = providers.id
        order by code`,
  );
}

export interface UnknownSlice {
  /** The exception's. */
  id: number;
  subject: string;
  provider: string;
  pending: number;
  seconds: number;
}

export function oldestUnknownSlices(limit: number): Promise<UnknownSlice[]> {
  return query(
    db(),
    sql`select u.id, subject, name as provider, pending, seconds
        from ${unknownSlices} u join providers on providers.id = provider_id order by seconds desc, u.id limit ${limit}`,
  );
}

export interface CallGroup {
  code: string;
  step: string;
  reply: string;
  /** -1 for calls that took longer than every bound. */
  withinMs: number;
  count: number;
  totalMs: number;
}

export function callGroups(period: "lastHour" | "ever"): Promise<CallGroup[]> {
  return query(
    db(),
    sql`select code, step, reply, within_ms as "withinMs", sum(count)::float8 as count, sum(total_ms)::float8 as "totalMs"
        from provider_calls join providers on providers.id = provider_id
        where ${period === "ever" ? sql`true` : sql`minute > now() - interval '1 hour'`}
        group by 1, 2, 3, 4 order by 1, 2, 3, 4`,
  );
}

export function total<Row>(rows: Row[], valueOf: (row: Row) => number): number {
  return rows.reduce((sum, row) => sum + valueOf(row), 0);
}

export function callsWithin(groups: CallGroup[], boundMs: number): number {
  return total(groups, ({ withinMs, count }) => (withinMs >= 0 && withinMs <= boundMs ? count : 0));
}
