import { closeDatabase } from "@/db/client";
import { migrateDatabase } from "@/lib/migrate";
import { readDatabaseUrl } from "../database";
import { migrationsFolder } from "../paths";

export async function migrate(): Promise<void> {
  readDatabaseUrl();
  await migrateDatabase(migrationsFolder).finally(closeDatabase);
  console.log("The database is up to date.");
}
