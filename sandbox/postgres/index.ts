import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import postgres from "postgres";
import { SettingsError } from "@/lib/core/settings";
import { freePort, loopback } from "../machine";
import { openCluster, owner } from "./cluster";
import { launch, stopLeftover } from "./server";

export type Postgres = {
  /** The owner's address for the database `annona`. */
  url: string;
  /** Settles when the server has ended, whether it was asked to or not. */
  ended: Promise<void>;
  stop(): Promise<void>;
};

const database = "annona";
const attempts = 20;

async function createDatabase(serverUrl: string): Promise<void> {
  const sql = postgres(`${serverUrl}/postgres`, { max: 1, ssl: false });
  try {
    const found = await sql`select from pg_database where datname = ${database}`;
    if (found.length === 0) await sql`create database ${sql(database)}`;
  } finally {
    await sql.end();
  }
}

/** Starts PostgreSQL on loopback, with everything it stores under `dataDir`. It takes `port` if that is free. */
export async function startPostgres(options: { dataDir: string; port?: number }): Promise<Postgres> {
  const dataDir = resolve(options.dataDir);
  const logFile = join(dataDir, "server.log");
  const cluster = await openCluster(dataDir);
  await stopLeftover(cluster);

  // A start fails while a killed server's children are still leaving, or if someone takes the port first.
  for (let attempt = 0; attempt < attempts; attempt++) {
    const port = await freePort(options.port);
    const server = await launch(cluster, port, logFile);
    if (server) {
      const serverUrl = `postgres://${owner}:${cluster.password}@${loopback}:${port}`;
      await createDatabase(serverUrl).catch(async (error: unknown) => {
        await server.stop();
        throw error;
      });
      return { ...server, url: `${serverUrl}/${database}` };
    }
    await sleep(500);
  }
  const cause = readFileSync(logFile, "utf8")
    .split("\n")
    .findLast((line) => /FATAL|PANIC|^postgres:/.test(line));
  throw new SettingsError(`PostgreSQL did not start. See ${logFile}. ${cause ?? ""}`.trim());
}
