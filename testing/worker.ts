import { startWorker } from "@/lib/worker";

let running: ReturnType<typeof startWorker> | undefined;

/** Runs the real worker inside the test's process, if it is not running already. */
export async function runWorker() {
  await (running ??= startWorker());
}

/** Jobs wait in the queue until `runWorker` is called again. */
export async function stopWorker() {
  await (await running)?.stop();
  running = undefined;
}
