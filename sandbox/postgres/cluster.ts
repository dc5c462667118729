import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { SettingsError } from "@/lib/core/settings";
import { findPrograms, type Account } from "./programs";

export type Cluster = { folder: string; programs: string; account: Account; password: string };

export const owner = "annona";
const nobody = { uid: 65534, gid: 65534 };

/**
 * The path by which a program that was started in a folder should name it. Another account may be barred from the
 * folder's parents, such as root's home. Linux lets it use its own working folder without passing through them.
 */
export function pathFromInside(folder: string, account: Account): string {
  return account.uid !== undefined && fs.existsSync("/proc/self/cwd") ? "/proc/self/cwd" : folder;
}

/** PostgreSQL refuses to run as root, so root runs it as the cluster's owner, or as nobody. */
function accountFor(folder: string): Account {
  const found = fs.statSync(folder, { throwIfNoEntry: false });
  const uid = process.getuid?.();
  if (uid === 0) return found && found.uid !== 0 ? { uid: found.uid, gid: found.gid } : nobody;
  if (found && found.uid !== uid) {
    throw new SettingsError(`${folder} belongs to another user. Start as that user, or choose another data folder.`);
  }
  return {};
}

function handOver(folder: string, { uid, gid }: Account): void {
  if (uid === undefined || gid === undefined || fs.statSync(folder).uid === uid) return;
  // The folder goes last, so that an interrupted hand-over is taken up again.
  for (const name of [...fs.readdirSync(folder, { recursive: true, encoding: "utf8" }), "."]) {
    fs.lchownSync(join(folder, name), uid, gid);
  }
}

/** Builds the cluster aside and then moves it in, so that a crash never leaves half of one. */
async function create(dataDir: string, { folder, programs, account, password }: Cluster): Promise<void> {
  for (const name of fs.readdirSync(dataDir).filter((entry) => entry.startsWith("unfinished-"))) {
    fs.rmSync(join(dataDir, name), { recursive: true, force: true, maxRetries: 10 });
  }
  const staging = fs.mkdtempSync(join(dataDir, "unfinished-"));
  const fresh = join(staging, "cluster");
  try {
    fs.mkdirSync(fresh, { mode: 0o700 });
    fs.writeFileSync(join(staging, "password"), password, { mode: 0o600 });
    handOver(staging, account);
    const flags = [
      `--pgdata=${pathFromInside(fresh, account)}`,
      `--username=${owner}`,
      "--pwfile=../password",
      "--auth=scram-sha-256",
      "--encoding=UTF8",
      "--locale=C",
      "--locale-provider=builtin",
      "--builtin-locale=C.UTF-8",
    ];
    await promisify(execFile)(join(programs, "initdb"), flags, { ...account, cwd: fresh }).catch(
      (error: Error & { stderr?: string }) => {
        throw new SettingsError(
          `PostgreSQL could not be set up in ${dataDir}: ${error.stderr?.trim() || error.message}`,
        );
      },
    );
    fs.renameSync(fresh, folder);
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}

/** Finds the cluster in a data folder, or makes it. */
export async function openCluster(dataDir: string): Promise<Cluster> {
  fs.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const folder = join(dataDir, "cluster");
  const passwordFile = join(dataDir, "password");
  const account = accountFor(folder);
  const isNew = !fs.existsSync(folder);
  if (isNew) fs.writeFileSync(passwordFile, randomBytes(24).toString("hex"), { mode: 0o600, flush: true });

  const password = fs.readFileSync(passwordFile, "utf8");
  const cluster = { folder, account, programs: findPrograms(account), password };
  if (isNew) await create(dataDir, cluster);
  handOver(folder, account);
  return cluster;
}
