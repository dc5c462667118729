import { once } from "node:events";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { exitAfter, stopSignal } from "@/bin/exit";
import { Cluster } from "./cluster";
import { buildWorkerWithoutUnknownRule } from "./mutant";
import { faultKinds } from "./plan";
import { runSeed, type SeedResult } from "./run-seed";

/** This runs as a bundle in .tools/simulation. */
const root = join(import.meta.dirname, "..", "..");
const seedLimitMs = 5 * 60_000;

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

const options = new Command("npm run simulate --")
  .description("Pays through crashes and provider faults, and judges by the provider's own record")
  .option("--seed <number>", "the first seed (default: 1)", between(0, 1e9))
  .option("--seeds <count>", "how many seeds to run (default: 20, or 1 with --seed)", between(1, 10_000))
  .option("--payments <count>", "payments in each seed", between(500, 100_000), 10_000)
  .option("--parallel <count>", "installations to run side by side", between(1, 16), 3)
  .option("--without-unknown-rule", "use a worker that takes unknown for failed; the run must then fail")
  .parse()
  .opts<{ seed?: number; seeds?: number; payments: number; parallel: number; withoutUnknownRule?: true }>();

const seedCount = options.seeds ?? (options.seed === undefined ? 20 : 1);
const waiting = Array.from({ length: seedCount }, (_, at) => (options.seed ?? 1) + at);
const results: SeedResult[] = [];
const interruption = stopSignal();
const interrupted = once(interruption, "abort").then(() => undefined);

/** Runs seeds on one installation until none is left or one fails, which may have left it unfit for the next. */
async function runSome(workerProgram: string | undefined): Promise<void> {
  const cluster = new Cluster({ root, workerProgram });
  let failed = false;
  try {
    await Promise.race([cluster.start(), interrupted]);
    while (!failed && !interruption.aborted) {
      const seed = waiting.shift();
      if (seed === undefined) break;
      const began = Date.now();
      const late = once(AbortSignal.timeout(seedLimitMs), "abort").then(() => ({
        summary: "did not finish",
        fired: {},
        violations: ["out of time"],
      }));
      const result = await Promise.race([runSeed(cluster, seed, options.payments), late, interrupted]);
      if (!result || interruption.aborted) break;
      results.push(result);
      failed = result.violations.length > 0;
      const seconds = Math.round((Date.now() - began) / 1000);
      console.log(`Seed ${seed} ${failed ? "FAILED" : "passed"} in ${seconds} s: ${result.summary}`);
      for (const violation of result.violations) console.log(`  - ${violation}`);
    }
  } finally {
    // The mutant is meant to fail, so there is nothing to look into.
    const keep = failed && !workerProgram;
    await cluster.stop({ keep });
    if (keep) console.log(`  Its logs, database and provider journals are in ${cluster.folder}`);
  }
}

function printFaults(): void {
  const line = (kind: string, times: string | number, seeds: string | number): void =>
    console.log(kind.padEnd(34) + String(times).padStart(8) + String(seeds).padStart(8));
  line("\nFault".padEnd(35), "Fired", "Seeds");
  for (const kind of faultKinds) {
    const counts = results.map(({ fired }) => fired[kind] ?? 0);
    line(
      kind,
      counts.reduce((sum, count) => sum + count, 0),
      counts.filter(Boolean).length,
    );
  }
}

await exitAfter(async () => {
  const workerProgram = options.withoutUnknownRule && (await buildWorkerWithoutUnknownRule(root));
  console.log(`Seeds: ${seedCount}. Payments in each: ${options.payments}.`);
  const lanes = Array.from({ length: Math.min(options.parallel, seedCount) }, async () => {
    while (waiting.length > 0 && !interruption.aborted) await runSome(workerProgram);
  });
  for (const lane of await Promise.allSettled(lanes)) {
    if (lane.status === "rejected") console.error(String(lane.reason));
  }
  printFaults();
  const passed = results.filter(({ violations }) => violations.length === 0).length;
  console.log(`\n${passed} of ${seedCount} seeds passed.`);
  process.exitCode = passed === seedCount ? 0 : 1;
});
