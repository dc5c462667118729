import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hashOf, newSecret } from "@/lib/people/secrets";
import { freePort, loopback } from "@/sandbox/machine";
import { Database } from "./database";
import { Machine } from "./machine";
import { waitFor } from "./wait";

export type Role = "payer" | "approver" | "treasurer";
const roles: Role[] = ["payer", "approver", "treasurer"];
export const organisation = "SAMPLE";

export interface ClusterOptions {
  /** The project's folder, with the product built. */
  root: string;
  /** A program to run in place of `annona worker`. */
  workerProgram?: string;
}

export interface Web {
  url: string;
  machine: Machine;
}

/** A production installation on loopback: PostgreSQL, two web processes and three workers. */
export class Cluster {
  readonly folder = mkdtempSync(join(tmpdir(), "annona-cluster-"));
  readonly database = new Database(join(this.folder, "postgres"));
  readonly tokens = { payer: newSecret(), approver: newSecret(), treasurer: newSecret() };
  readonly webs: Web[] = [];
  readonly workers: Machine[] = [];
  /** Every process that was ever started. */
  readonly machines: Machine[] = [];
  private readonly stopping = new AbortController();
  readonly signal = this.stopping.signal;
  private keys = "";

  constructor(private readonly options: ClusterOptions) {}

  async start(): Promise<void> {
    await this.database.start();
    this.keys = await this.command("keys");
    await this.command("migrate");
    await this.apply({
      organisations: [{ code: organisation, name: "Sample Ministry" }],
      people: roles.map((role) => ({ subject: role, name: `Sample ${role}`, roles: [{ role, organisation }] })),
    });
    // In production a token is made by its owner after signing in, and there is no identity provider here.
    for (const role of roles) {
      await this.database.sql`insert into tokens (hash, label, person_id)
                              select ${hashOf(this.tokens[role])}, 'Simulation', id from people where subject = ${role}`;
    }
    for (let count = 0; count < 3; count++) this.workers.push(this.launchWorker());
    for (let count = 0; count < 2; count++) this.webs.push(await this.launchWeb());
    await this.ready();
  }

  async ready(): Promise<void> {
    const allReady = (): boolean => {
      const [crash] = this.crashes();
      if (crash) throw new Error(crash);
      return [...this.workers, ...this.webs.map(({ machine }) => machine)].every(({ isReady }) => isReady);
    };
    await waitFor("every process to start", allReady, this);
  }

  /** Runs a short `annona` command, and gives what it printed. */
  async command(...args: string[]): Promise<string> {
    const machine = this.launch("command", [this.annona, ...args]);
    machine.signalled = true;
    if ((await machine.ended) !== 0) throw new Error(`annona ${args[0]} failed: ${machine.output}`);
    return machine.output;
  }

  async apply(setup: object): Promise<void> {
    const file = join(this.folder, `setup-${this.machines.length}.json`);
    writeFileSync(file, JSON.stringify(setup));
    await this.command("apply", file);
  }

  senderOf(socket: Socket): Machine | undefined {
    return this.workers.find((worker) => !worker.signalled && worker.isPeerOf(socket));
  }

  /** Signals a process at once, and starts another in its place when it has ended. Says how it ended. */
  async replace(machine: Machine, signal: NodeJS.Signals): Promise<number | string> {
    const ending = await machine.kill(signal);
    // A process refuses to start without its database.
    await this.database.whileUp(async () => {
      const web = this.webs.find((other) => other.machine === machine);
      const index = this.workers.indexOf(machine);
      if (web) Object.assign(web, await this.launchWeb());
      else if (index >= 0) this.workers[index] = this.launchWorker();
      const next = web?.machine ?? this.workers[index];
      await waitFor("a process to start again", () => !next?.isRunning || next.isReady, this);
    });
    return ending;
  }

  /** The processes that ended without being asked to. */
  crashes(): string[] {
    return this.machines
      .filter(({ isRunning, signalled }) => !isRunning && !signalled)
      .map(({ name, output }) => `${name} ended by itself: ${output.slice(-1000)}`);
  }

  /** Ends every process. The folder is deleted, unless it is to be kept with the processes' logs in it. */
  async stop({ keep = false } = {}): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.machines.map((machine) => machine.kill("SIGKILL")));
    await this.database.stop();
    if (!keep) return rmSync(this.folder, { recursive: true, force: true });
    for (const { name, output } of this.machines) writeFileSync(join(this.folder, `${name}.log`), output);
  }

  private get annona(): string {
    return join(this.options.root, "bin", "annona.mjs");
  }

  private launchWorker(): Machine {
    return this.launch("worker", [this.options.workerProgram ?? this.annona, "worker"]);
  }

  private async launchWeb(): Promise<Web> {
    const port = await freePort();
    const machine = this.launch("web", [this.annona, "serve", "--host", loopback, "--port", String(port)]);
    return { url: `http://${loopback}:${port}`, machine };
  }

  private launch(kind: string, args: string[]): Machine {
    this.signal.throwIfAborted();
    const name = `${kind}-${this.machines.length}`;
    const machine = new Machine(name, join(this.folder, name), args, {
      DATABASE_URL: `${this.database.url}?application_name=${name}`,
      ANNONA_KEYS: this.keys,
      ANNONA_UNKNOWN_MINUTES: "0.1",
      // Nobody signs in, so these are never called.
      ANNONA_URL: `https://${loopback}`,
      ANNONA_OIDC_ISSUER: `https://${loopback}/identity`,
      ANNONA_OIDC_CLIENT_ID: "annona",
      ANNONA_OIDC_CLIENT_SECRET: "sample",
    });
    this.machines.push(machine);
    return machine;
  }
}
