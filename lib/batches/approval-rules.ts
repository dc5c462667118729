import { and, eq, sql } from "drizzle-orm";
import { query, type Executor } from "@/db/client";
import { approvals } from "@/db/schema/batches";
import { mapperChanges } from "@/db/schema/beneficiaries";
import { people } from "@/db/schema/people";
import { countMapperChanges } from "@/lib/beneficiaries/mapper-changes";
import type { Actor } from "@/lib/core/access/actor";
import { fail, ok, type Result } from "@/lib/core/result";
import type { Batch } from "./find-batch";

export interface Approval {
  personId: number;
  name: string;
  at: Date;
}

/** Those that count: approvals of an earlier revision signed something else. */
export function approvalsOf(executor: Executor, batch: Batch): Promise<Approval[]> {
  return executor
    .select({ personId: approvals.personId, name: people.name, at: approvals.at })
    .from(approvals)
    .innerJoin(people, eq(people.id, approvals.personId))
    .where(and(eq(approvals.batchId, batch.id), eq(approvals.revision, batch.revision)))
    .orderBy(approvals.at);
}

export function approversNeeded({ programme, totalMinor }: Batch): number {
  const reached = programme.approvalThresholds.filter(({ fromMinor }) => totalMinor >= BigInt(fromMinor));
  return Math.max(1, ...reached.map(({ approvers }) => approvers));
}

/** An approver may sign again only to release a batch whose threshold has come down to the approvals that it has. */
export function hasHadTheirSay(batch: Batch, given: Approval[], personId: number | null): boolean {
  return given.some((approval) => approval.personId === personId) && given.length < approversNeeded(batch);
}

/** A payee of the batch whose account the person entered or changed, and who has not been paid since. */
export async function payeeChangedBy(executor: Executor, batch: Batch, personId: number): Promise<string | undefined> {
  const { organisationId } = batch.programme;
  const isTheirs = and(eq(mapperChanges.organisationId, organisationId), eq(mapperChanges.personId, personId));
  if ((await executor.$count(mapperChanges, isTheirs)) === 0) return undefined;
  const theirChanges = sql`array(select id from mapper_changes where ${isTheirs})`;
  const [found] = await query<{ payeeId: string }>(
    executor,
    sql`select b.payee_id as "payeeId"
        from payments p,
             lateral (select * from beneficiaries where id = p.beneficiary_id offset 0) b,
             lateral (select b.account_version where b.account_change_id = any(${theirChanges})
                      union all
                      select account_version from beneficiary_history
                      where b.version > 1 and beneficiary_id = b.id and account_change_id = any(${theirChanges})) theirs
        where p.batch_id = ${batch.id} and not exists (
          select from payments earlier
          where earlier.cycle_id = any(array(select c.id from cycles c join programmes g on g.id = c.programme_id
                                             where g.organisation_id = ${organisationId}))
            and earlier.beneficiary_id = b.id and earlier.account_version >= theirs.account_version
            and (select status from payouts
                 where order_id = (select id from payout_orders where source_kind = 'batch' and source_id = earlier.batch_id)
                   and item = coalesce(earlier.joined_row, earlier.row)) = 'paid'
          offset 0)
        limit 1`,
  );
  return found?.payeeId;
}

/** Nobody approves their own work, whatever roles they hold and whichever way they call. */
export async function checkIndependence(executor: Executor, actor: Actor, batch: Batch): Promise<Result<number>> {
  const { personId } = actor;
  if (actor.kind !== "person" || personId === null) return fail("forbidden");
  if (batch.editorIds.includes(personId)) return fail("batch_own_approval");
  const payeeId = await payeeChangedBy(executor, batch, personId);
  return payeeId === undefined ? ok(personId) : fail("batch_own_accounts", { payeeId });
}

/** Whether any payee's account was changed, or the payee deactivated, since the check. */
export async function accountsChanged(executor: Executor, batch: Batch): Promise<boolean> {
  if ((await countMapperChanges(executor, batch.programme.organisationId)) === batch.mapperChangesSeen) return false;
  const changed = await query(
    executor,
    sql`select from payments p where batch_id = ${batch.id}
          and (select account_version <> p.account_version or not active from beneficiaries where id = p.beneficiary_id) limit 1`,
  );
  return changed.length > 0;
}

/** Whether the programme's ceiling has come down below one of the payments since the check. */
export async function breaksCeiling(executor: Executor, { id, programme: { ceilingMinor } }: Batch): Promise<boolean> {
  if (ceilingMinor === null) return false;
  return (
    (
      await query(
        executor,
        sql`select from payments where batch_id = ${id} and amount_minor > ${ceilingMinor.toString()}::bigint limit 1`,
      )
    ).length > 0
  );
}
