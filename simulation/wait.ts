import { setTimeout as sleep } from "node:timers/promises";

const patienceMs = 120_000;

/** Polls until `look` gives something, and returns that. */
export async function waitFor<T>(
  what: string,
  look: () => T | false | undefined | Promise<T | false | undefined>,
  { signal, everyMs = 100 }: { signal?: AbortSignal; everyMs?: number } = {},
): Promise<T> {
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline && !signal?.aborted; await sleep(everyMs)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}`);
}
