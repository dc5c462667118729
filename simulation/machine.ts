import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import type { Socket } from "node:net";

const running = new Set<ChildProcess>();
process.once("exit", () => running.forEach((child) => child.kill("SIGKILL")));

/** One process of the product, in an empty folder that is also its home and its place for temporary files. */
export class Machine {
  output = "";
  /** Whether we asked it to end. */
  signalled = false;
  /** Its exit code, or the signal that ended it. */
  readonly ended: Promise<number | string>;
  private readonly child: ChildProcess;

  constructor(
    readonly name: string,
    readonly folder: string,
    args: string[],
    env: Record<string, string>,
  ) {
    mkdirSync(folder, { recursive: true });
    const child = spawn(process.execPath, args, {
      cwd: folder,
      env: { ...env, NODE_ENV: "production", HOME: folder, TMPDIR: folder },
    });
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => (this.output += chunk));
    running.add((this.child = child));
    this.ended = once(child, "close").then(([code, signal]) => {
      running.delete(child);
      return code ?? signal;
    });
  }

  get isRunning(): boolean {
    return running.has(this.child);
  }

  get isReady(): boolean {
    return this.isRunning && !this.signalled && this.output.includes(" has started");
  }

  kill(signal: NodeJS.Signals): Promise<number | string> {
    this.signalled = true;
    this.child.kill(signal);
    return this.ended;
  }

  /** Whether it holds the other end of a loopback connection. The system is asked, so the product need not say. */
  isPeerOf({ remotePort = 0, localPort = 0 }: Socket): boolean {
    const { pid } = this.child;
    if (!existsSync("/proc/net/tcp")) {
      return spawnSync("lsof", ["-a", "-p", String(pid), "-i", `tcp:${remotePort}`]).status === 0;
    }
    const port = (address = ""): number => parseInt(address.slice(-4), 16);
    const inode = readFileSync("/proc/net/tcp", "utf8")
      .split("\n")
      .map((line) => line.trim().split(/\s+/))
      .find(([, from, to]) => port(from) === remotePort && port(to) === localPort)?.[9];
    const files = unlessGone(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
    return files.some((file) => unlessGone(() => readlinkSync(`/proc/${pid}/fd/${file}`)) === `socket:[${inode}]`);
  }
}

function unlessGone<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
