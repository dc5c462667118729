import { migrate } from "drizzle-orm/postgres-js/migrator";
import { db } from "@/db/client";
import { installQueues } from "@/lib/core/jobs";

/** Brings the tables and the job queue up to date. Processes that start together take turns. */
export async function migrateDatabase(migrationsFolder: string): Promise<void> {
  const turn = await db().$client.reserve();
  try {
    await turn`select pg_advisory_lock(hashtext('annona migrate'))`;
    await migrate(db(), { migrationsFolder });
    await installQueues();
  } finally {
    await turn`select pg_advisory_unlock_all()`.finally(() => turn.release());
  }
}
