import { once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { closeDatabase } from "@/db/client";
import { stopJobs } from "@/lib/core/jobs";
import { log } from "@/lib/core/log";
import { stopSignal } from "./exit";

/** Libraries print errors whole, and a database error carries its statement's values. Our log leaves those out. */
function logEverythingSafely(): void {
  for (const level of ["warn", "error"] as const) {
    console[level] = (...parts: unknown[]) => {
      const text = parts.filter((part) => typeof part === "string").join(" ");
      log[level]({ err: parts.find((part) => part instanceof Error) }, text.split("\nparams:")[0]);
    };
  }
  process.on("uncaughtException", (err) => {
    log.fatal({ err }, "Stopping after an error that nothing handled");
    process.exit(1);
  });
}

/** Runs a long-lived process until it is told to stop, then lets its work finish. */
export async function runService(name: string, start: () => Promise<{ stop(): Promise<void> }>): Promise<void> {
  // Left alone, V8 lets a heap grow to four times what is live on a large machine. Bulk work makes much garbage.
  setFlagsFromString("--heap-growing-percent=50");
  const signal = stopSignal();
  const service = await start();
  logEverythingSafely();
  log.info(`The ${name} has started`);
  if (!signal.aborted) await once(signal, "abort");
  log.info(`The ${name} is stopping`);
  await service.stop();
  await stopJobs();
  await closeDatabase();
  log.info(`The ${name} has stopped`);
}
