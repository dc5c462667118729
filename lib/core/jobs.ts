import { sql } from "drizzle-orm";
import { fromDrizzle, PgBoss, type ConstructorOptions } from "pg-boss";
import { databaseUrl, db, type Tx } from "@/db/client";
import { log } from "./log";

/** A job carries ids only, and may run twice. */
export interface Jobs {
  "import.check": { importId: number };
  "batch.check": { batchId: number; revision: number };
  /** `silences` counts, by provider id, the calls in a row that got no answer. */
  "batch.precheck": {
    batchId: number;
    revision: number;
    afterRow: number;
    unanswered: number;
    silences: Record<number, number>;
  };
  "slice.advance": { sliceId: number; turn: number };
}
export type JobName = keyof Jobs;

export const retryLimits: Record<JobName, number> = {
  "import.check": 5,
  "batch.check": 5,
  "batch.precheck": 5,
  "slice.advance": 8,
};
export const jobNames = Object.keys(retryLimits) as JobName[];

/** A job whose worker has been silent for this long is handed to another. */
export const heartbeatSeconds = 10;

export interface NewJob<Name extends JobName> {
  data: Jobs[Name];
  priority?: number;
  startAfter?: Date;
  /** Jobs of one group share a limit on how many run at once. */
  group?: string;
}

const shared = globalThis as { annonaQueue?: Promise<PgBoss> };

async function connect(options: ConstructorOptions): Promise<PgBoss> {
  const boss = new PgBoss({
    connectionString: databaseUrl(),
    max: 2,
    migrate: false,
    supervise: false,
    schedule: false,
    registerInstance: false,
    ...options,
  });
  boss.on("error", (err) => log.error({ err }, "The job queue reported an error"));
  try {
    return await boss.start();
  } catch (error) {
    await boss.stop({ graceful: false });
    throw error;
  }
}

/** This process's connection to the queue. Only the first call's options count. */
export function queue(options: ConstructorOptions = {}): Promise<PgBoss> {
  shared.annonaQueue ??= connect(options).catch((error: unknown) => {
    shared.annonaQueue = undefined;
    throw error;
  });
  return shared.annonaQueue;
}

/** Lets go of the queue. */
export async function stopJobs(): Promise<void> {
  const boss = await shared.annonaQueue?.catch(() => undefined);
  await boss?.stop({ graceful: true, timeout: 30_000 });
  shared.annonaQueue = undefined;
}

export async function installQueues(): Promise<void> {
  const boss = await connect({ migrate: true });
  try {
    for (const name of jobNames) {
      const options = {
        retryLimit: retryLimits[name],
        retryDelay: 1,
        retryBackoff: true,
        retryDelayMax: 60,
        heartbeatSeconds,
        expireInSeconds: 3 * 3600,
        deleteAfterSeconds: 24 * 3600,
        notify: false,
      };
      await boss.createQueue(name, options);
      await boss.updateQueue(name, options);
    }
  } finally {
    await boss.stop();
  }
}

function channelOf(name: JobName): string {
  return `annona_${name.replace(".", "_")}`;
}

/** Queues jobs as rows of the transaction, so a rollback drops them and a commit cannot lose them. */
export async function enqueue<Name extends JobName>(tx: Tx, name: Name, jobs: NewJob<Name>[]): Promise<void> {
  if (jobs.length === 0) return;
  const rows = jobs.map(({ group, ...job }) => ({ ...job, group: group === undefined ? undefined : { id: group } }));
  await (await queue()).insert(name, rows, { db: fromDrizzle(tx, sql) });
  await tx.execute(sql`select pg_notify(${channelOf(name)}, '')`);
}

/** Calls back when jobs have been queued. A call can be missed, so it only shortens the wait for the next look. */
export function whenQueued(name: JobName, onQueued: () => void): Promise<{ unlisten(): Promise<void> }> {
  return db().$client.listen(channelOf(name), onQueued);
}
