import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { closeDatabase } from "@/db/client";
import { httpClient } from "@/lib/core/http";
import { stopJobs } from "@/lib/core/jobs";
import { generateKeys } from "@/lib/core/keys";
import { log } from "@/lib/core/log";
import { SettingsError } from "@/lib/core/settings";
import { migrateDatabase } from "@/lib/migrate";
import { demoPeople } from "@/lib/people/sandbox-access";
import { moveProviders } from "@/lib/providers/move-providers";
import { Children, endLeftoverChildren } from "./children";
import type { Announcement, SandboxFolder, SimulatedRail } from "./folder";
import { startIdentityProvider } from "./identity";
import { freePort, loopback, waitUntil } from "./machine";
import { startPostgres } from "./postgres";
import { startMobileMoney } from "./providers/mobile-money";
import { loadSample, sampleSetup } from "./sample";
import { applyOrThrow, refreshTokens } from "./setup";

export type SandboxOptions = {
  port: number;
  folder: SandboxFolder;
  setup?: unknown;
  migrationsFolder: string;
  childProgram: string;
  signal: AbortSignal;
};

/** Registers a step of the shutdown. They run last first. */
type OnStop = (step: () => unknown) => void;

const portOf = (url: string | undefined): number => (url ? Number(new URL(url).port) : 0);

/** Holds the portal's port from the start, so that a clash is reported at once and nothing else takes it. */
async function reservePort(port: number): Promise<{ url: string; release(): void }> {
  const server = createServer((_request, response) => {
    response.writeHead(503, { refresh: "2", connection: "close" }).end("Annona is starting.");
  });
  await once(server.listen(port, loopback), "listening");
  const url = `http://${loopback}:${(server.address() as AddressInfo).port}`;
  return { url, release: () => server.close().closeAllConnections() };
}

/** Starts PostgreSQL, and again if it dies. `lost` rejects if it cannot be brought back at the same address. */
async function keepDatabase(folder: SandboxFolder, onStop: OnStop): Promise<{ url: string; lost: Promise<void> }> {
  const start = () => startPostgres({ dataDir: folder.file("postgres"), port: portOf(folder.state().databaseUrl) });
  let current = start();
  const { url } = await current;
  folder.remember({ databaseUrl: url });

  let stopping = false;
  onStop(async () => {
    stopping = true;
    await (await current.catch(() => undefined))?.stop();
  });
  async function watch(): Promise<void> {
    for (await (await current).ended; !stopping; await (await current).ended) {
      console.error(`PostgreSQL ended, and is being started again. See ${folder.file("postgres", "server.log")}.`);
      current = start();
      if ((await current).url !== url) throw new SettingsError("PostgreSQL lost its port. Start the sandbox again.");
    }
  }
  return { url, lost: watch() };
}

function ensureKeys(folder: SandboxFolder): void {
  if (existsSync(folder.file("keys.json"))) return;
  if (folder.state().databaseUrl) {
    throw new SettingsError(
      `${folder.file("keys.json")} is missing, and the sandbox's data cannot be read without it.`,
    );
  }
  folder.write("keys.json", generateKeys({ sandbox: true }));
}

async function startProviders(folder: SandboxFolder, onStop: OnStop): Promise<SimulatedRail> {
  const before = folder.state().mobileMoney?.url;
  const port = await freePort(portOf(before));
  const { url, account, username, password, stop } = await startMobileMoney({
    dataDir: folder.file("mobile-money"),
    port,
  });
  onStop(stop);
  if (before && before !== url) await moveProviders(before, url);
  const mobileMoney = { url, account, username, password };
  folder.remember({ mobileMoney });
  return mobileMoney;
}

async function awaitHealth(url: string, folder: SandboxFolder): Promise<void> {
  const portal = httpClient({ baseUrl: url, timeoutMs: 30_000 });
  const isHealthy = async (): Promise<boolean> => {
    const reply = await portal.request({ method: "GET", url: "/health" });
    return reply.ok && reply.status === 200;
  };
  if (!(await waitUntil(isHealthy, 120_000))) {
    throw new SettingsError(`The portal did not become healthy. See the logs in ${folder.file("logs")}.`);
  }
}

async function summary(url: string, folder: SandboxFolder): Promise<string> {
  const people = await demoPeople();
  const shown = people.slice(0, 15);
  const width = Math.max(0, ...shown.map(({ name }) => name.length));
  const lines = shown.map(({ name, roles }) => `  ${name.padEnd(width)}  ${roles.join(" · ")}`);
  if (people.length > shown.length) lines.push(`  and ${people.length - shown.length} more`);
  return [
    `\nAnnona is ready at ${url}\n`,
    ...(people.length > 0 ? ["Sign in with one click as:", ...lines] : ["The set-up names nobody to sign in as."]),
    `\nData and logs are in ${folder.path}, and API tokens in its sandbox.json.`,
    "No real money moves here. Press Ctrl-C to stop.",
  ].join("\n");
}

async function supervise(options: SandboxOptions, onStop: OnStop): Promise<void> {
  const { folder, signal } = options;
  const stopRequested = once(signal, "abort");
  onStop(await folder.claim());
  folder.remove("sandbox.json");
  await endLeftoverChildren(folder);
  const { url, release } = await reservePort(options.port);
  onStop(release);

  console.log("Starting the sandbox...");
  ensureKeys(folder);
  const database = await keepDatabase(folder, onStop);
  const interrupted = Promise.race([stopRequested, database.lost]);
  /** Short steps finish before a stop is heeded. Long ones go through here. */
  const unlessStopped = async (step: () => Promise<unknown>): Promise<void> => {
    if (!signal.aborted) await Promise.race([step(), interrupted]);
    signal.throwIfAborted();
  };
  folder.enter(database.url);
  process.env.ANNONA_URL = url;
  onStop(() => stopJobs().finally(closeDatabase));
  await migrateDatabase(options.migrationsFolder);

  const mobileMoney = await startProviders(folder, onStop);
  const identity = await startIdentityProvider({ portalUrl: url, people: demoPeople });
  onStop(identity.stop);
  Object.assign(process.env, identity.settings);

  // The sample set-up is applied only once, so that changes made in the portal survive a restart.
  const isOwnSetup = options.setup !== undefined;
  const setup = isOwnSetup ? options.setup : folder.state().isSetUp ? undefined : sampleSetup;
  if (setup !== undefined) await applyOrThrow(setup, mobileMoney);
  if (isOwnSetup) folder.remember({ isSetUp: true });

  const children = new Children(options.childProgram, folder);
  onStop(() => children.stop());
  release();
  await unlessStopped(() => children.start());

  const sample = (setup as { sample?: unknown } | undefined)?.sample;
  if (sample !== undefined) {
    console.log("Making the sample data...");
    await unlessStopped(() => loadSample(sample));
  }
  folder.remember({ isSetUp: true });
  const tokens = await refreshTokens(folder);
  await unlessStopped(() => awaitHealth(url, folder));

  const simulated = { mobileMoney: mobileMoney.url };
  onStop(() => folder.remove("sandbox.json"));
  folder.write("sandbox.json", { url, databaseUrl: database.url, tokens, simulated } satisfies Announcement);
  console.log(await summary(url, folder));
  await interrupted;
}

/** Runs the database, the simulated outside world, the portal and the worker, until the signal fires. */
export async function runSandbox(options: SandboxOptions): Promise<void> {
  // The terminal is for the summary. The portal and the worker log to files.
  log.level = "error";
  const steps: (() => unknown)[] = [];
  try {
    await supervise(options, (step) => steps.unshift(step));
  } catch (error) {
    if (!options.signal.aborted) throw error;
  } finally {
    for (const step of steps) {
      try {
        await step();
      } catch (err) {
        log.error({ err }, "Part of the sandbox did not stop cleanly");
      }
    }
  }
  console.log("The sandbox has stopped. Its data is kept.");
}
