import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "@playwright/test";

const program = join(import.meta.dirname, "..", "..", "bin", "annona.mjs");

export type Sandbox = {
  url: string;
  databaseUrl: string;
  tokens: Record<string, string>;
  simulated: { mobileMoney: string };
  dataDir: string;
  /** What it has printed so far. */
  output(): string;
  /** Ends it and keeps its folder. Gives its exit code. */
  kill(signal: NodeJS.Signals): Promise<number | null>;
  /** Ends it and deletes its folder. */
  stop(): Promise<void>;
};

// Playwright forces colour, which makes Node print a warning wherever NO_COLOR is set.
function launch(args: string[], env: Record<string, string> = {}) {
  const child: ChildProcess = spawn(process.execPath, [program, ...args], {
    env: { ...process.env, FORCE_COLOR: undefined, ...env },
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => (output += chunk));
  const ended = once(child, "close").then(([code]) => code as number | null);
  return { child, ended, output: () => output };
}

/** Runs the built `annona` command to its end. */
export async function annona(args: string[], env?: Record<string, string>) {
  const { ended, output } = launch(args, env);
  return { code: await ended, output: output() };
}

/** Starts `annona sandbox` on a free port: with the sample data unless given a set-up, in a new folder unless given one. */
export async function startSandbox(options: { setup?: object; dataDir?: string } = {}): Promise<Sandbox> {
  const dataDir = options.dataDir ?? mkdtempSync(join(tmpdir(), "annona-e2e-"));
  const args = ["sandbox", "--port", "0", "--data", dataDir];
  if (options.setup) {
    writeFileSync(join(dataDir, "setup.json"), JSON.stringify(options.setup));
    args.push("--setup", join(dataDir, "setup.json"));
  }

  const { child, ended, output } = launch(args);
  // A test that fails or times out must not leave its sandbox running.
  const abandon = () => child.kill("SIGTERM");
  process.once("exit", abandon);
  child.once("exit", () => process.off("exit", abandon));

  while (!output().includes("Annona is ready") || !existsSync(join(dataDir, "sandbox.json"))) {
    if (child.exitCode !== null || child.signalCode) throw new Error(`The sandbox did not start:\n${output()}`);
    await sleep(100);
  }
  const kill = (signal: NodeJS.Signals) => {
    child.kill(signal);
    return ended;
  };
  return {
    ...JSON.parse(readFileSync(join(dataDir, "sandbox.json"), "utf8")),
    dataDir,
    output,
    kill,
    async stop() {
      await kill("SIGTERM");
      rmSync(dataDir, { recursive: true, force: true });
    },
  };
}

/**
 * Goes through the real sign-in as the person of that name, in place of whoever was signed in.
 * Without `url`, the page must already be on the portal, or have it as its `baseURL`.
 */
export async function signInAs(page: Page, name: string, url?: string): Promise<void> {
  const portal = url ?? (page.url().startsWith("http") ? new URL(page.url()).origin : "");
  await page.context().clearCookies({ name: new RegExp(`^annona-${portal ? new URL(portal).port : "\\d+"}\\.`) });
  await page.goto(`${portal}/sign-in`);
  const { origin } = new URL(page.url());
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
  await page.getByRole("button", { name, exact: true }).click();
  await page.waitForURL((address) => address.origin === origin);
  if (new URL(page.url()).pathname === "/sign-in") throw new Error(`Signing in as ${name} failed: ${page.url()}`);
}
