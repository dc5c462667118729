import { lt, sql } from "drizzle-orm";
import { db, only, query } from "@/db/client";
import { workers } from "@/db/schema/core";
import { log } from "./log";

export type ServiceStatus = "OK" | "DOWN";

export const workerBeatMs = 2000;

export async function reportWorkerAlive(id: string): Promise<void> {
  await db()
    .insert(workers)
    .values({ id })
    .onConflictDoUpdate({ target: workers.id, set: { seenAt: sql`now()` } });
  await db()
    .delete(workers)
    .where(lt(workers.seenAt, sql`now() - interval '1 hour'`));
}

export async function reportWorkerStopped(id: string): Promise<void> {
  await db()
    .delete(workers)
    .where(sql`${workers.id} = ${id}`);
}

/** The broker is the queue together with a worker that has been seen lately. */
export async function serviceStatuses(): Promise<Record<"datastore" | "broker", ServiceStatus>> {
  try {
    const { working } = only(
      await query<{ working: boolean }>(
        db(),
        sql`select to_regclass('pgboss.job') is not null
               and exists (select from workers where seen_at > now() - interval '15 seconds') as working`,
      ),
    );
    return { datastore: "OK", broker: working ? "OK" : "DOWN" };
  } catch (err) {
    log.warn({ err }, "The database did not answer a health check");
    return { datastore: "DOWN", broker: "DOWN" };
  }
}
