import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { closeDatabase } from "@/db/client";
import { migrateDatabase } from "@/lib/migrate";
import { startPostgres } from "@/sandbox/postgres";

declare module "vitest" {
  interface ProvidedContext {
    templateUrl: string;
  }
}

/** One real PostgreSQL for the run, holding a migrated database that each test file copies. */
export default async function setup(project: TestProject) {
  const dataDir = mkdtempSync(join(tmpdir(), "annona-test-"));
  const postgres = await startPostgres({ dataDir });
  process.env.DATABASE_URL = postgres.url;
  await migrateDatabase("db/migrations");
  await closeDatabase();
  project.provide("templateUrl", postgres.url);
  return async () => {
    await postgres.stop();
    rmSync(dataDir, { recursive: true, force: true });
  };
}
