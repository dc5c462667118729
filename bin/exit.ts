import { SettingsError } from "@/lib/core/settings";

const systemFaults: Record<string, string> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "part of that path is not a folder",
  EEXIST: "it is a file, not a folder",
  EADDRINUSE: "already in use; choose another with --port",
  EADDRNOTAVAIL: "not an address of this machine",
  ECONNREFUSED: "nothing answers there",
  ENOTFOUND: "no such host",
  EAI_AGAIN: "no such host",
  ETIMEDOUT: "it did not answer in time",
  CONNECT_TIMEOUT: "it did not answer in time",
};

type Fault = Error & { code?: string; path?: string; address?: string; hostname?: string; port?: number };

/** One line for a fault that the operator can mend. Anything else is a bug. */
function plainly(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error instanceof SettingsError) return error.message;
  const { code = "", path, address, hostname, port, name, message, cause } = error as Fault;
  if (name === "PostgresError") {
    if (code === "42P01" || code === "3F000") return 'The database has no tables yet. Run "annona migrate".';
    // These classes are about connecting, and quote no data.
    return /^(08|28|3D|53|57|42501)/.test(code) ? `The database refused: ${message}` : undefined;
  }
  const place = path ?? (port ? `Port ${port} on ${address}` : (address ?? hostname));
  if (place && systemFaults[code]) return `${place}: ${systemFaults[code]}.`;
  return plainly(error instanceof AggregateError ? error.errors[0] : cause);
}

/** Runs a command and ends the process, once its output has been written. */
export async function exitAfter(command: () => Promise<unknown>): Promise<never> {
  try {
    await command();
  } catch (error) {
    process.exitCode = 1;
    const line = plainly(error);
    const bug = line ? undefined : (await import("@/lib/core/log")).describeError(error);
    console.error(`annona: ${line ?? `${bug?.type}: ${bug?.message}\n${bug?.stack ?? ""}`}`);
  }
  for (const stream of [process.stdout, process.stderr]) await new Promise((written) => stream.write("", written));
  process.exit();
}

/** Fires at the first request to stop. Later ones are absorbed, since a terminal and npm each send their own. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => controller.abort());
  return controller.signal;
}
