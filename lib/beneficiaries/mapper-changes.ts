import { eq, sql } from "drizzle-orm";
import { only, type Executor, type Tx } from "@/db/client";
import { mapperChanges } from "@/db/schema/beneficiaries";

/** Changes to one organisation's mapper take turns, so that each sees the versions it replaces. */
export async function lockMapper(tx: Tx, organisationId: number): Promise<void> {
  await tx.execute(sql`select pg_advisory_xact_lock(hashtext('annona mapper'), ${organisationId}::int)`);
}

export async function recordMapperChange(tx: Tx, change: typeof mapperChanges.$inferInsert): Promise<number> {
  return only(await tx.insert(mapperChanges).values(change).returning()).id;
}

/** While this number stays the same, no beneficiary of the organisation has changed. */
export async function countMapperChanges(executor: Executor, organisationId: number): Promise<number> {
  return executor.$count(mapperChanges, eq(mapperChanges.organisationId, organisationId));
}

/** The columns that `beneficiary_history` shares with `beneficiaries`. */
export const versionColumns = sql`version, change_id, account_version, account_change_id, provider_id, active, name,
  encrypted_account, account_hash, account_ending`;
