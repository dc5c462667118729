import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { abandonCheck, checkBatch } from "@/lib/batches/check-batch";
import { precheckAccounts } from "@/lib/batches/precheck";
import { startDueBatches } from "@/lib/batches/running";
import { prepareScheduledBatches } from "@/lib/batches/schedules";
import { abandonImport, checkImport } from "@/lib/beneficiaries/check-import";
import { sealNewRows } from "@/lib/core/audit/seal";
import { purgeFiles } from "@/lib/core/files";
import { reportWorkerAlive, reportWorkerStopped, workerBeatMs } from "@/lib/core/health";
import { jobNames, queue, retryLimits, stopJobs, type JobName, type Jobs } from "@/lib/core/jobs";
import { log, withRequestId } from "@/lib/core/log";
import { purgeRequests } from "@/lib/core/run-once";
import { takeJobs, type JobLimits } from "@/lib/core/take-jobs";
import { watchDecidedSlices } from "@/lib/decisions/watch";
import { foldOldCalls } from "@/lib/operations/fold-calls";
import { abandonSlice, advanceSlice } from "@/lib/payouts/advance-slice";
import { rescueSlices } from "@/lib/payouts/slices";
import { purgeSessions } from "@/lib/people/sessions";
import { wireFeatures } from "./wiring";

interface Handler<Name extends JobName> {
  run(data: Jobs[Name]): Promise<void>;
  /** Tells people that the last try has failed. `reference` finds it in the log. */
  abandon?(data: Jobs[Name], reference: string): Promise<void>;
  limits: JobLimits;
}

const handlers: { [Name in JobName]: Handler<Name> } = {
  "import.check": { run: checkImport, abandon: abandonImport, limits: { seats: 2 } },
  "batch.check": { run: checkBatch, abandon: abandonCheck, limits: { seats: 3 } },
  // These do little but wait for providers.
  "batch.precheck": { run: precheckAccounts, abandon: abandonCheck, limits: { seats: 16 } },
  // A provider is a group. A slice gives up its seat while it waits for one, so stalled providers hold up nobody else.
  "slice.advance": { run: advanceSlice, abandon: abandonSlice, limits: { seats: 4, perGroup: 4, pollMs: 250 } },
};

async function runJob<Name extends JobName>(
  name: Name,
  job: { id: string; data: Jobs[Name]; retryCount: number },
): Promise<void> {
  const handler: Handler<Name> = handlers[name];
  try {
    await handler.run(job.data);
  } catch (err) {
    log.error({ err, job: name, data: job.data, retryCount: job.retryCount }, "A job failed");
    if (job.retryCount >= retryLimits[name]) {
      await handler.abandon?.(job.data, job.id).catch((err: unknown) => log.error({ err }, "Giving up a job failed"));
    }
    throw err;
  }
}

/** Runs a chore at once and then at intervals. Each is safe to run in several workers together. */
async function every(intervalMs: number, chore: () => Promise<unknown>, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    await chore().catch((err: unknown) => log.error({ err }, "A chore failed"));
    await sleep(intervalMs, undefined, { signal }).catch(() => undefined);
  }
}

export async function startWorker(): Promise<{ stop(): Promise<void> }> {
  wireFeatures();
  // A connection opened only to queue jobs does not watch for those of dead workers.
  await stopJobs();
  const boss = await queue({
    max: 6,
    supervise: true,
    superviseIntervalSeconds: 2,
    monitorIntervalSeconds: 2,
  });

  const id = randomUUID();
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const queues = jobNames.map((name) =>
    takeJobs(
      boss,
      name,
      handlers[name].limits,
      (job) => withRequestId(job.id, () => runJob(name, job)),
      stopping.signal,
    ),
  );
  const chores = [
    every(workerBeatMs, () => reportWorkerAlive(id), stopping.signal),
    every(2000, sealNewRows, stopping.signal),
    every(1000, startDueBatches, stopping.signal),
    every(15_000, () => prepareScheduledBatches(), stopping.signal),
    every(30_000, rescueSlices, stopping.signal),
    every(5000, watchDecidedSlices, stopping.signal),
    every(
      600_000,
      () => Promise.all([purgeFiles(), purgeSessions(), purgeRequests(), foldOldCalls()]),
      stopping.signal,
    ),
  ];
  return {
    async stop() {
      stopping.abort();
      await Promise.all([...queues, ...chores]);
      await stopJobs();
      await sealNewRows();
      await reportWorkerStopped(id);
    },
  };
}
