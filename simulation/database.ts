import { readFileSync } from "node:fs";
import { join } from "node:path";
import postgres from "postgres";
import { startPostgres, type Postgres } from "@/sandbox/postgres";
import { waitFor } from "./wait";

/** The cluster's PostgreSQL, as seen from outside the product. */
export class Database {
  url = "";
  private server: Postgres | undefined;
  private client: postgres.Sql | undefined;
  /** The start or restart that is under way, or the last one. */
  private change: Promise<unknown> = Promise.resolve();
  private readonly needingIt = new Set<Promise<unknown>>();

  constructor(private readonly dataDir: string) {}

  get sql(): postgres.Sql {
    return (this.client ??= postgres(this.url, { max: 3, onnotice: () => {} }));
  }

  async start(): Promise<void> {
    await (this.change = startPostgres({ dataDir: this.dataDir }).then((server) => {
      this.server = server;
      this.url = server.url;
    }));
  }

  /** Keeps the work and a crash apart, whichever comes first. */
  whileUp<T>(work: () => Promise<T>): Promise<T> {
    const working = this.change.then(work);
    this.needingIt.add(working);
    return working.finally(() => this.needingIt.delete(working));
  }

  /**
   * Lets nothing be written to the ledger while `work` runs. Approving and recording both post near their end, so a
   * process that `blocked` names is inside such a transaction, with changes that it has not committed.
   */
  async withLedgerLocked<T>(work: (blocked: () => Promise<string[]>) => Promise<T>): Promise<T> {
    const holder = postgres(this.url, { max: 1, onnotice: () => {} });
    const blocked = async (): Promise<string[]> => {
      const rows = await this.sql<{ name: string }[]>`
        select application_name as name from pg_locks join pg_stat_activity using (pid)
        where relation = 'ledger_transfers'::regclass and mode = 'RowExclusiveLock' and not granted`;
      return rows.map(({ name }) => name);
    };
    try {
      await holder`begin`;
      await holder`lock table ledger_transfers in share mode`;
      return await work(blocked);
    } finally {
      await holder.end({ timeout: 0 });
    }
  }

  /** Stops the server in immediate mode and starts it again. Says whether it had to recover from its log. */
  crash(): Promise<boolean> {
    const recoveries = (): number => this.read("server.log").split("automatic recovery in progress").length;
    const restart = async (): Promise<boolean> => {
      const before = recoveries();
      process.kill(parseInt(this.read("cluster/postmaster.pid")), "SIGQUIT");
      await this.server?.ended;
      // For a moment, a client's connection may have been given the server's port.
      await waitFor("PostgreSQL to get its port back", async () => {
        this.server = await startPostgres({ dataDir: this.dataDir, port: Number(new URL(this.url).port) });
        return this.server.url === this.url || this.server.stop().then(() => false);
      });
      return recoveries() > before;
    };
    const restarted = Promise.allSettled([this.change, ...this.needingIt]).then(restart);
    this.change = restarted;
    return restarted;
  }

  async stop(): Promise<void> {
    await Promise.allSettled([this.change]);
    await this.client?.end({ timeout: 0 });
    await this.server?.stop();
  }

  private read(file: string): string {
    return readFileSync(join(this.dataDir, file), "utf8");
  }
}
