import { randomUUID } from "node:crypto";
import postgres from "postgres";
import { afterAll, afterEach, beforeAll, expect, inject } from "vitest";
import { closeDatabase } from "@/db/client";
import { stopJobs } from "@/lib/core/jobs";
import { generateKeys } from "@/lib/core/keys";
import { log } from "@/lib/core/log";
import { verifyBooks } from "@/lib/core/verify";
import { wireFeatures } from "@/lib/wiring";
import { stopWorker } from "./worker";

const templateUrl = inject("templateUrl");
const urlOf = (database: string) => Object.assign(new URL(templateUrl), { pathname: database }).href;
const name = `test_${randomUUID().replaceAll("-", "")}`;

Object.assign(process.env, {
  DATABASE_URL: urlOf(name),
  ANNONA_SANDBOX: "1",
  ANNONA_KEYS: JSON.stringify(generateKeys({ sandbox: true })),
});
log.level = process.env.ANNONA_LOG_LEVEL ?? "error";
wireFeatures();

beforeAll(async () => {
  const server = postgres(urlOf("postgres"), { max: 1 });
  await server`create database ${server(name)} template ${server(new URL(templateUrl).pathname.slice(1))}`;
  await server.end();
});

// Whatever a test did, the books must still verify.
afterEach(async () => {
  expect((await verifyBooks()).faults).toEqual([]);
});

afterAll(async () => {
  await stopWorker();
  await stopJobs();
  await closeDatabase();
});
