import { sql, type SQL } from "drizzle-orm";
import { db, type Tx } from "./client";

/** From here on, reading a table whole beats probing its index once for each staged row. */
const manyRows = 20_000;

/**
 * Fixes how a staged table is joined to the large ones. Their statistics lag behind a bulk load, and a plan made from
 * stale ones can take hours. Returns what to put at the end of each LATERAL subquery: a fence that forces index probes
 * for a small file, and nothing for a large one, which is hashed.
 */
export async function planJoins(tx: Tx, stagedRows: number): Promise<SQL> {
  if (stagedRows < manyRows) return sql`offset 0`;
  await tx.execute(sql`set local enable_nestloop = off`);
  await tx.execute(sql`set local work_mem = '128MB'`);
  return sql``;
}

/** Autovacuum would get there within a minute or so, but the next step starts at once. */
export async function refreshStatistics(table: "beneficiaries" | "payments", rowsWritten: number): Promise<void> {
  if (rowsWritten >= manyRows) await db().execute(sql`analyze (skip_locked) ${sql.identifier(table)}`);
}
