import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { SettingsError } from "@/lib/core/settings";
import { commandLineOf, waitUntil } from "./machine";

export type SimulatedRail = { url: string; account: string; username: string; password: string };

/** What a sandbox remembers between starts. */
export type SandboxState = {
  isSetUp?: boolean;
  databaseUrl?: string;
  mobileMoney?: SimulatedRail;
  tokens?: Record<string, string>;
};

/** sandbox.json, which exists while the sandbox is ready. */
export type Announcement = {
  url: string;
  databaseUrl: string;
  tokens: Record<string, string>;
  simulated: { mobileMoney: string };
};

type Holder = { pid: number; commandLine: string };

/** A sandbox's data folder. */
export class SandboxFolder {
  readonly path: string;

  constructor(path: string) {
    this.path = resolve(path);
  }

  file(...names: string[]): string {
    return join(this.path, ...names);
  }

  read<T>(name: string): T | undefined {
    try {
      return JSON.parse(readFileSync(this.file(name), "utf8")) as T;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
      throw error instanceof SyntaxError ? new SettingsError(`${this.file(name)} is not valid JSON.`) : error;
    }
  }

  /** Readers see the old file or the new one, and never part of either. */
  write(name: string, value: unknown): void {
    renameSync(this.draft(name, value), this.file(name));
  }

  remove(name: string): void {
    rmSync(this.file(name), { force: true });
  }

  state(): SandboxState {
    return this.read<SandboxState>("state.json") ?? {};
  }

  remember(change: SandboxState): void {
    this.write("state.json", { ...this.state(), ...change });
  }

  /** The live process that has claimed the folder. */
  holder(): number | undefined {
    const holder = this.read<Holder>("lock.json");
    const isLive = holder && holder.pid !== process.pid && commandLineOf(holder.pid) === holder.commandLine;
    return isLive ? holder.pid : undefined;
  }

  /** Makes the folder if need be, and keeps other sandboxes out of it until the returned function is called. */
  async claim(): Promise<() => void> {
    mkdirSync(this.path, { recursive: true, mode: 0o700 });
    const draft = this.draft("lock.json", { pid: process.pid, commandLine: commandLineOf(process.pid) });
    const take = (): boolean => {
      if (existsSync(this.file("lock.json")) && !this.holder()) this.remove("lock.json");
      try {
        linkSync(draft, this.file("lock.json"));
        return true;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
        throw error;
      }
    };
    // A sandbox that was told to stop a moment ago may still be finishing.
    if (await waitUntil(take, 3000).finally(() => rmSync(draft))) return () => this.remove("lock.json");
    throw new SettingsError(
      `${this.path} is in use by another sandbox (process ${this.holder()}). Stop it, or choose another folder with --data.`,
    );
  }

  /** Points this process at the sandbox, and away from any real installation that the environment names. */
  enter(databaseUrl: string): void {
    for (const name of Object.keys(process.env)) {
      if (/^(DATABASE_URL|PG|AUTH_|NEXTAUTH_|ANNONA_(URL|KEYS|OIDC_))/.test(name)) delete process.env[name];
    }
    Object.assign(process.env, {
      ANNONA_SANDBOX: "1",
      ANNONA_KEYS_FILE: this.file("keys.json"),
      DATABASE_URL: databaseUrl,
    });
  }

  private draft(name: string, value: unknown): string {
    const path = this.file(`${name}.${process.pid}.draft`);
    writeFileSync(path, `${JSON.stringify(value, null, 2)}\n`, { mode: 0o600, flush: true });
    return path;
  }
}
