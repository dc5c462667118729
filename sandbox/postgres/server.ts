import { spawn, type ChildProcess } from "node:child_process";
import { closeSync, openSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { totalmem } from "node:os";
import { join } from "node:path";
import { SettingsError } from "@/lib/core/settings";
import { commandLineOf, loopback, waitUntil } from "../machine";
import { pathFromInside, type Cluster } from "./cluster";

export type Server = { ended: Promise<void>; stop(): Promise<void> };

const recoveryMs = 10 * 60_000;
/** Above the highest process id that Linux or macOS gives out. */
const unusedPid = 2 ** 22 + 1;

function tuning(): Record<string, string | number> {
  const memoryMb = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
  return {
    listen_addresses: loopback,
    unix_socket_directories: "",
    fsync: "on",
    timezone: "UTC",
    shared_buffers: `${Math.min(1024, Math.floor(memoryMb / 4))}MB`,
    // The default lives in /dev/shm, which a container limits to 64 MB: too little for a large parallel join.
    dynamic_shared_memory_type: "sysv",
    max_wal_size: "8GB",
    work_mem: "64MB",
    jit: "off",
    max_connections: 200,
    random_page_cost: 1.1,
    // A statement's error can quote an account number, so only the server's own news is logged.
    log_min_messages: "log",
    log_min_error_statement: "panic",
    log_error_verbosity: "terse",
    log_parameter_max_length: 0,
    log_parameter_max_length_on_error: 0,
  };
}

/** Marks the server's command line, so that a reused process id is never mistaken for it. */
function markOf(cluster: Cluster): string {
  const { dev, ino } = statSync(cluster.folder);
  return `cluster_name=annona-${dev}-${ino}-db`;
}

function pidFileLines(cluster: Cluster): string[] {
  try {
    return readFileSync(join(cluster.folder, "postmaster.pid"), "utf8").split("\n");
  } catch {
    return [];
  }
}

/** Stops a server that outlived whoever started it. */
export async function stopLeftover(cluster: Cluster): Promise<void> {
  const pid = Number(pidFileLines(cluster)[0]);
  const isOurs = (): boolean => pid > 0 && commandLineOf(pid).includes(markOf(cluster));
  if (isOurs()) {
    try {
      process.kill(pid, "SIGINT");
    } catch {
      // It ended just now.
    }
    if (!(await waitUntil(() => !isOurs(), recoveryMs))) {
      throw new SettingsError(`An earlier PostgreSQL (process ${pid}) still uses ${cluster.folder}.`);
    }
  }
  // PostgreSQL would take a zombie or a stranger with the old id for a live server. The file itself must stay: its
  // other lines let PostgreSQL see whether any of the old server's children are still writing.
  const [stale, ...rest] = pidFileLines(cluster);
  if (stale) writeFileSync(join(cluster.folder, "postmaster.pid"), [unusedPid, ...rest].join("\n"));
}

/** Shuts the server down if this process dies without doing so: its end of the pipe closes, even on kill -9. */
function guard(server: ChildProcess): ChildProcess {
  return spawn("/bin/sh", ["-c", `read _; kill -INT ${server.pid}`], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
}

/** Starts the server and waits for it to take connections. Gives null if it ended instead. */
export async function launch(cluster: Cluster, port: number, logFile: string): Promise<Server | null> {
  const settings = Object.entries({ ...tuning(), port }).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  const flags = ["-D", pathFromInside(cluster.folder, cluster.account), "-c", markOf(cluster), ...settings];
  const log = openSync(logFile, "a", 0o600);
  // Detached, or Ctrl-C would reach the database before the processes that still need it.
  const server = spawn(join(cluster.programs, "postgres"), flags, {
    ...cluster.account,
    cwd: cluster.folder,
    env: { ...process.env, LC_ALL: "C" },
    stdio: ["ignore", log, log],
    detached: true,
  });
  closeSync(log);

  const watcher = guard(server);
  let running = true;
  const ended = new Promise((resolve) => server.once("exit", resolve).once("error", resolve)).then(async () => {
    running = false;
    if (watcher.kill("SIGKILL")) await new Promise((resolve) => watcher.once("exit", resolve));
  });
  const stop = (): Promise<void> => {
    server.kill("SIGINT");
    return ended;
  };

  const isReady = (): boolean => {
    const lines = pidFileLines(cluster);
    return Number(lines[0]) === server.pid && lines[7]?.trim() === "ready";
  };
  if ((await waitUntil(() => !running || isReady(), recoveryMs)) && running) return { ended, stop };
  await stop();
  return null;
}
