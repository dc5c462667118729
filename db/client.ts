import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { sql, type SQL } from "drizzle-orm";
import { drizzle, type PostgresJsDatabase } from "drizzle-orm/postgres-js";
import postgres from "postgres";

export type Database = PostgresJsDatabase & { $client: postgres.Sql };
export type Tx = Parameters<Parameters<Database["transaction"]>[0]>[0];
export type Executor = Database | Tx;

// Next bundles this file apart from the server that hosts it, and both must share one pool.
const shared = globalThis as { annonaDatabase?: Database };

export function databaseUrl(): string {
  const url = process.env.DATABASE_URL;
  if (!url) throw new Error("DATABASE_URL is not set");
  return url;
}

export function db(): Database {
  shared.annonaDatabase ??= drizzle(
    postgres(databaseUrl(), {
      max: 20,
      idle_timeout: 60,
      connect_timeout: 10,
      onnotice: () => {},
      connection: { jit: "off" },
    }),
    { casing: "snake_case" },
  );
  return shared.annonaDatabase;
}

export async function closeDatabase(): Promise<void> {
  const open = shared.annonaDatabase;
  shared.annonaDatabase = undefined;
  await open?.$client.end({ timeout: 5 });
}

/** Runs hand-written SQL. Bigints, numerics and timestamps come back as strings. */
export async function query<Row>(executor: Executor, statement: SQL): Promise<Row[]> {
  return (await executor.execute(statement)) as unknown as Row[];
}

/** The row that a statement cannot fail to give, such as an aggregate's or an insert's. */
export function only<Row>(rows: Row[]): Row {
  const [row] = rows;
  if (row === undefined) throw new Error("A statement that must return a row returned none");
  return row;
}

/** One array parameter. Drizzle would otherwise spread an array into a list. */
export function arrayOf(values: readonly (string | number | bigint | null)[], type: "int" | "bigint" | "text"): SQL {
  const texts = values.map((value) => (value === null ? null : String(value)));
  return sql`${sql.param(texts)}::text[]::${sql.raw(type)}[]`;
}

/** PostgreSQL's own error, which Drizzle wraps. */
export function postgresError(error: unknown): postgres.PostgresError | undefined {
  if (!(error instanceof Error)) return undefined;
  return error.name === "PostgresError" ? (error as postgres.PostgresError) : postgresError(error.cause);
}

export function isUniqueViolation(error: unknown): boolean {
  return postgresError(error)?.code === "23505";
}

/** A transaction that is run again if PostgreSQL ends it to break a deadlock, so `work` must not reach outside. */
export async function transact<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await db().transaction(work);
    } catch (error) {
      if (attempt === 4 || postgresError(error)?.code !== "40P01") throw error;
    }
  }
}

export type CopyValue = string | number | bigint | Buffer | null;

const copyEscapes: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t", "\0": "" };
const needsEscape = /[\\\n\r\t\0]/g;

function copyField(value: CopyValue): string {
  if (value === null) return "\\N";
  if (typeof value === "string") return value.replace(needsEscape, (character) => copyEscapes[character] ?? "");
  return typeof value === "object" ? `\\\\x${value.toString("hex")}` : String(value);
}

/** Streams groups of rows into `target`, a table name with an optional column list, inside the transaction. */
export async function copyInto(tx: Tx, target: string, groups: AsyncIterable<CopyValue[][]>): Promise<void> {
  // Drizzle has no public way to the transaction's own connection. `db.$client` would escape the rollback.
  const { client } = (tx as unknown as { session: { client: postgres.Sql } }).session;
  let fault: { error: unknown } | undefined;
  async function* lines(): AsyncGenerator<string> {
    try {
      for await (const rows of groups) {
        if (rows.length > 0) yield rows.map((row) => `${row.map(copyField).join("\t")}\n`).join("");
      }
    } catch (error) {
      // Ending the COPY cleanly keeps the connection usable, and the caller gets the source's own error.
      fault = { error };
    }
  }
  await pipeline(
    Readable.from(lines(), { highWaterMark: 2 }),
    await client.unsafe(`copy ${target} from stdin`).writable(),
  );
  if (fault) throw fault.error;
}
