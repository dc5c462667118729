import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import postgres from "postgres";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startPostgres, type Postgres } from ".";

// A temporary folder is closed to other accounts, as root's home is.
const parent = mkdtempSync(join(tmpdir(), "annona-postgres-test-"));
const dataDir = join(parent, "with a space");
const pidFile = join(dataDir, "cluster", "postmaster.pid");
let server: Postgres;

async function query(text: string, values: string[] = []) {
  const sql = postgres(server.url, { max: 1 });
  return sql.unsafe(text, values).finally(() => sql.end());
}

async function killServer() {
  process.kill(parseInt(readFileSync(pidFile, "utf8")), "SIGKILL");
  await server.ended;
}

beforeAll(async () => {
  server = await startPostgres({ dataDir });
  await query("create table notes (note text primary key); insert into notes values ('kept')");
});

afterAll(async () => {
  await server.stop();
  rmSync(parent, { recursive: true });
});

test("runs durably in UTF-8 under a private folder, and leaves that folder private", async () => {
  const [row] = await query(
    "select current_setting('fsync') as fsync, upper('é') as upper, current_database() as name",
  );
  expect(row).toEqual({ fsync: "on", upper: "É", name: "annona" });
  expect(statSync(parent).mode & 0o777).toBe(0o700);
});

test("keeps the values of a failed statement out of its log", async () => {
  await expect(query("insert into notes values ($1), ($1)", ["254700000001"])).rejects.toThrow("duplicate");
  await expect(query("select '254700000001x'::bigint")).rejects.toThrow("invalid input");
  expect(readFileSync(join(dataDir, "server.log"), "utf8")).not.toContain("254700000001");
});

test("takes over from a server that was left running", async () => {
  const leftover = server;
  server = await startPostgres({ dataDir });
  await leftover.ended;
  expect(await query("select note from notes")).toEqual([{ note: "kept" }]);
});

test("recovers after kill -9, and spares a stranger that now has the old process id", async () => {
  await killServer();
  const stranger = spawn("sleep", ["60"]);
  writeFileSync(pidFile, readFileSync(pidFile, "utf8").replace(/^\d+/, String(stranger.pid)));
  server = await startPostgres({ dataDir });
  expect(await query("select note from notes")).toEqual([{ note: "kept" }]);
  expect(stranger.signalCode).toBeNull();
  stranger.kill();
});
