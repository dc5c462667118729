import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Announcement } from "@/sandbox/folder";
import { providerCodes } from "./files";

const program = join(import.meta.dirname, "..", "..", "bin", "annona.mjs");

const organisation = "BENCH";
const setup = {
  organisations: [{ code: organisation, name: "Sample Ministry" }],
  programmes: ["MAIN", "URGENT"].map((code) => ({
    code,
    name: `Sample ${code}`,
    organisation,
    currency: "KES",
    country: "KE",
  })),
  providers: providerCodes.map((code) => ({
    code,
    name: `Sample Wallet ${code}`,
    rail: { kind: "mobile-money", url: "simulated" },
  })),
  people: ["payer", "approver", "treasurer"].map((role) => ({
    subject: role,
    name: `Sample ${role}`,
    roles: [{ role, organisation }],
  })),
};

export interface Sandbox extends Announcement {
  dataDir: string;
  /** The most memory that each process has had resident since it started, in MB. */
  peakMemory(): Record<"web" | "worker", number>;
  /** What `annona verify` says. Throws if the books do not verify. */
  verify(): string;
}

/** Runs the work against a new, ordinary sandbox, and removes it afterwards. */
export async function withSandbox<T>(work: (sandbox: Sandbox) => Promise<T>): Promise<T> {
  const dataDir = mkdtempSync(join(tmpdir(), "annona-bench-"));
  const read = <Content>(name: string): Content => JSON.parse(readFileSync(join(dataDir, name), "utf8")) as Content;
  writeFileSync(join(dataDir, "setup.json"), JSON.stringify(setup));
  const args = [program, "sandbox", "--port", "0", "--data", dataDir, "--setup", join(dataDir, "setup.json")];
  const child = spawn(process.execPath, args, { stdio: ["ignore", "ignore", "inherit"] });
  const ended = once(child, "exit");
  let stopped: Promise<void> | undefined;
  const stop = (): Promise<void> => {
    child.kill("SIGTERM");
    return (stopped ??= ended.then(() => rmSync(dataDir, { recursive: true, force: true })));
  };
  const interrupt = (): void => void stop().then(() => process.exit(130));
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);

  try {
    while (!existsSync(join(dataDir, "sandbox.json"))) {
      if (child.exitCode !== null) throw new Error("The sandbox did not start");
      await sleep(100);
    }
    // Read once, so that a process that died and was started again cannot hide its peak.
    const pids = read<Record<string, number>>("pids.json");
    const peakOf = (role: string): number =>
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pids[role]}/status`, "utf8"))?.[1]) / 1024;
    return await work({
      ...read<Announcement>("sandbox.json"),
      dataDir,
      peakMemory: () => ({ web: peakOf("web"), worker: peakOf("worker") }),
      verify() {
        const { status, stdout, stderr } = spawnSync(process.execPath, [program, "verify", "--data", dataDir], {
          encoding: "utf8",
        });
        if (status !== 0) throw new Error(`The books do not verify: ${stdout}${stderr}`);
        return stdout.trim();
      },
    });
  } finally {
    await stop();
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  }
}
