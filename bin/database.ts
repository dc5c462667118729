import { existsSync } from "node:fs";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { z } from "zod";
import { closeDatabase, db } from "@/db/client";
import { stopJobs } from "@/lib/core/jobs";
import { usesSandboxKeys } from "@/lib/core/keys";
import { readSettings, SettingsError } from "@/lib/core/settings";
import { SandboxFolder } from "@/sandbox/folder";
import { visitSandbox } from "@/sandbox/visit";
import { migrationsFolder } from "./paths";

const defaultSandbox = ".annona";

/** Checks DATABASE_URL, which like any setting may come from a file. */
export function readDatabaseUrl(): void {
  const address = z.string().refine((url) => /^postgres(ql)?:\/\//.test(url), "must begin with postgres://");
  process.env.DATABASE_URL = readSettings(z.object({ DATABASE_URL: address })).DATABASE_URL;
}

async function requireMigrations(): Promise<void> {
  const needed = readMigrationFiles({ migrationsFolder }).at(-1)?.folderMillis ?? 0;
  const applied = await db().$client`select from drizzle.__drizzle_migrations where created_at >= ${String(needed)}`;
  if (applied.length === 0) throw new SettingsError('The database is out of date. Run "annona migrate".');
}

/** What `serve` and `worker` check before they start. */
export async function requireProduction(): Promise<void> {
  // The sandbox's allowances, such as sign-in without https, cannot be switched on from outside.
  delete process.env.ANNONA_SANDBOX;
  if (usesSandboxKeys()) {
    throw new SettingsError('ANNONA_KEYS: these are a sandbox\'s keys. Make real ones with "annona keys".');
  }
  readDatabaseUrl();
  await requireMigrations();
}

/** Runs a short command on a sandbox's database if one is named or is all there is, and otherwise on DATABASE_URL. */
export async function withDatabase(
  data: string | undefined,
  work: (sandbox?: SandboxFolder) => Promise<void>,
): Promise<void> {
  const hasUrl = process.env.DATABASE_URL || process.env.DATABASE_URL_FILE;
  const path = data ?? (!hasUrl && existsSync(defaultSandbox) ? defaultSandbox : undefined);
  const sandbox = path === undefined ? undefined : new SandboxFolder(path);
  const leave = sandbox ? await visitSandbox(sandbox) : undefined;
  try {
    readDatabaseUrl();
    // A missing key would otherwise look like tampering, or fail halfway.
    usesSandboxKeys();
    await requireMigrations();
    await work(sandbox);
  } finally {
    await stopJobs();
    await closeDatabase();
    await leave?.();
  }
}
