import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { SettingsError } from "@/lib/core/settings";
import type { SandboxFolder } from "./folder";
import { commandLineOf, waitUntil } from "./machine";

const roles = ["web", "worker"] as const;
type Role = (typeof roles)[number];
type Pids = Partial<Record<Role | "supervisor", number>>;

/** Longer than either takes to drain. */
const patienceMs = 40_000;

/** Ends the children of a killed supervisor that have been too busy to notice. */
export async function endLeftoverChildren(folder: SandboxFolder): Promise<void> {
  const pids = folder.read<Pids>("pids.json") ?? {};
  for (const role of roles) {
    const pid = pids[role];
    const isLeft = (): boolean => pid !== undefined && commandLineOf(pid).endsWith(`.js ${role} ${folder.path}`);
    if (!pid || (await waitUntil(() => !isLeft(), 1000))) continue;
    process.kill(pid, "SIGKILL");
    await waitUntil(() => !isLeft(), patienceMs);
  }
}

/** The web and worker processes. One that ends is started again. */
export class Children {
  private readonly running = new Map<Role, ChildProcess>();
  private stopping = false;

  constructor(
    private readonly program: string,
    private readonly folder: SandboxFolder,
  ) {}

  async start(): Promise<void> {
    mkdirSync(this.folder.file("logs"), { recursive: true, mode: 0o700 });
    await Promise.all(roles.map((role) => this.ready(role, this.launch(role))));
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await Promise.all(
      [...this.running.values()].map(async (child) => {
        const deadline = setTimeout(() => child.kill("SIGKILL"), patienceMs);
        if (child.kill("SIGTERM")) await once(child, "exit");
        clearTimeout(deadline);
      }),
    );
    this.folder.remove("pids.json");
  }

  private logOf(role: Role): string {
    return this.folder.file("logs", `${role}.log`);
  }

  private ready(role: Role, child: ChildProcess): Promise<unknown> {
    return new Promise((resolve, reject) => {
      child.once("message", resolve).once("error", reject);
      child.once("exit", () => {
        const cause = /^annona: (.*)/m.exec(readFileSync(this.logOf(role), "utf8").slice(-4000))?.[1] ?? "";
        reject(new SettingsError(`The ${role} process did not start. See ${this.logOf(role)}. ${cause}`.trim()));
      });
    });
  }

  private launch(role: Role, delayMs = 250): ChildProcess {
    const log = openSync(this.logOf(role), "a", 0o600);
    // The folder is an argument only so that the process can be recognised later.
    const child = fork(this.program, [role, this.folder.path], { stdio: ["ignore", log, log, "ipc"] });
    closeSync(log);
    this.running.set(role, child);
    const pids = Object.fromEntries([...this.running].map(([name, { pid }]) => [name, pid]));
    this.folder.write("pids.json", { supervisor: process.pid, ...pids });

    // A child that cannot even start is tried less and less often.
    let nextDelayMs = Math.min(delayMs * 2, 10_000);
    child.once("message", () => (nextDelayMs = 250));
    child.once("exit", () => {
      this.running.delete(role);
      setTimeout(() => {
        if (this.stopping) return;
        console.error(`The ${role} process ended, and is being started again. See ${this.logOf(role)}.`);
        this.launch(role, nextDelayMs);
      }, nextDelayMs);
    });
    return child;
  }
}
