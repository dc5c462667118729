import { setTimeout as sleep } from "node:timers/promises";
import type { Job, PgBoss } from "pg-boss";
import { heartbeatSeconds, whenQueued, type JobName, type Jobs } from "./jobs";
import { describeError, log } from "./log";
import { Seats } from "./seats";

export interface JobLimits {
  /** How many jobs may be busy at once. */
  seats: number;
  /** How many jobs of one group may be in hand, busy or waiting. */
  perGroup?: number;
  /** How often to look for delayed jobs whose time has come. */
  pollMs?: number;
}

const slowPollMs = 1000;
const drainMs = 30_000;

/**
 * Runs a queue's jobs until the signal fires, and then waits for those in hand. pg-boss's own `work` has a fixed number
 * of slots, which stalled providers fill, and rests between jobs. This takes a job whenever a seat is free.
 */
export async function takeJobs<Name extends JobName>(
  boss: PgBoss,
  name: Name,
  { seats: seatCount, perGroup = Infinity, pollMs = slowPollMs }: JobLimits,
  run: (job: Job<Jobs[Name]>) => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  const inHand = new Map<Job<Jobs[Name]>, Promise<void>>();
  let news = new AbortController();
  const wake = (): void => news.abort();
  const seats = new Seats(seatCount, wake);
  const complain = (err: unknown): void => log.error({ err, job: name }, "The job queue could not be reached");

  function fullGroups(): string[] {
    const groups = [...inHand.keys()].flatMap(({ groupId }) => groupId ?? []);
    return [...new Set(groups)].filter((group) => groups.filter((other) => other === group).length >= perGroup);
  }

  /** If the ending cannot be written, the job's heartbeat lapses and it runs again. */
  async function finish(job: Job<Jobs[Name]>): Promise<void> {
    const attempt = { id: job.id, retryCount: job.retryCount };
    const beat = setInterval(() => void boss.touch(name, attempt).catch(complain), (heartbeatSeconds * 1000) / 4);
    await seats
      .run(() => run(job))
      .then(
        () => boss.complete(name, attempt),
        // The queue stores this, and a database error carries its parameters.
        (error: unknown) => boss.fail(name, attempt, { message: describeError(error).message }),
      )
      .catch(complain);
    clearInterval(beat);
    inHand.delete(job);
    wake();
  }

  /** Says how long to rest if nothing happens. */
  async function takeOne(): Promise<number> {
    try {
      const [job] = seats.hasFree ? await boss.fetch<Jobs[Name]>(name, { ignoreGroups: fullGroups() }) : [];
      if (job) inHand.set(job, finish(job));
      return job ? 0 : pollMs;
    } catch (error) {
      complain(error);
      return slowPollMs;
    }
  }

  const listening = await whenQueued(name, wake).catch(complain);
  signal.addEventListener("abort", wake);
  while (!signal.aborted) {
    news = new AbortController();
    const restMs = await takeOne();
    if (restMs > 0) await sleep(restMs, undefined, { signal: news.signal }).catch(() => undefined);
  }
  await listening?.unlisten().catch(complain);
  await Promise.race([Promise.all(inHand.values()), sleep(drainMs, undefined, { ref: false })]);
}
