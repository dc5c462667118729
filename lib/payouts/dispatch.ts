import { sql } from "drizzle-orm";
import { only, query, type Tx } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { movedColumns, settle, type Moved } from "./settle";
import { updateSlice, type SliceContext } from "./slices";
import { sourceOf, stops } from "./source";

/**
 * Takes a locked slice out of `planned`, for good: it writes the payouts, with each account as it stands now. Those that
 * must not be paid end here, which is all of them if the order is cancelled. The rest count as sent from this commit on.
 */
export async function dispatch(tx: Tx, actor: Actor, context: SliceContext): Promise<void> {
  const { order, slice, provider } = context;
  const stop = order.state === "cancelled" ? sql`'cancelled'::text` : sql`stop`;
  const written = only(
    await query<{ count: number; total: string; stopped: (Moved & { status: string })[] | null }>(
      tx,
      sql`with written as (
            insert into payouts (order_id, slice_id, item, amount_minor, fee_minor, covers, payee_id, payee_name, narration,
                                 encrypted_account, account_ending, status, reason, settled_at)
            select ${order.id}, ${slice.id}, item, amount_minor, fee_minor, covers, payee_id, payee_name, narration,
                   case when ${stop} is null then encrypted_account end, case when ${stop} is null then account_ending end,
                   coalesce(${JSON.stringify(stops)}::jsonb ->> ${stop}, 'pending'), ${stop},
                   case when ${stop} is not null then now() end
            from (${sourceOf(order).members(order, slice)}) members
            returning ${movedColumns}, status)
          select count(*)::int as count, sum(amount) as total,
                 json_agg(json_build_object('item', item, 'covers', covers, 'amount', amount::text, 'fee', fee::text, 'status', status))
                   filter (where status <> 'pending') as stopped
          from written`,
    ),
  );
  if (written.count !== slice.count || BigInt(written.total) !== slice.totalMinor) {
    throw new Error(`Slice ${slice.id} no longer holds what was approved`);
  }

  const stopped = written.stopped ?? [];
  const now = new Date();
  const leaves = stopped.length < slice.count;
  if (leaves) {
    await updateSlice(tx, context, {
      state: "sent",
      sends: 1,
      sentAt: now,
      lastSentAt: now,
      routeVersion: provider.routeVersion,
    });
  }
  await settle(tx, actor, context, {
    failed: stopped.filter(({ status }) => status === "failed"),
    cancelled: stopped.filter(({ status }) => status === "cancelled"),
  });
}
