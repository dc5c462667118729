import { sql } from "drizzle-orm";
import fc from "fast-check";
import { beforeEach, expect, test } from "vitest";
import { copyInto, db, postgresError, query, transact, type CopyValue } from "./client";

beforeEach(async () => {
  await db().execute(sql`drop table if exists copied`);
  await db().execute(sql`create table copied (id bigint check (id >= 0), words text, bytes bytea)`);
});

async function* inGroups(...groups: CopyValue[][][]) {
  yield* groups;
}

const stored = () => query(db(), sql`select * from copied order by id`);

test("copies any text and bytes unchanged", async () => {
  const odd = ["", "\\N", "\\.", "a\n\\.\nb", "tab\there", "\r\n", "back\\", "'\"", "عربي 😀", null];
  const text = fc.string({ unit: "binary" }).filter((words) => !words.includes("\0"));
  const texts = [...odd, ...fc.sample(text, { seed: 1, numRuns: 300 })];
  const bytes = fc.sample(fc.uint8Array(), { seed: 2, numRuns: texts.length }).map((array) => Buffer.from(array));
  const rows = texts.map((words, at) => [2n ** 62n + BigInt(at), words, bytes[at]]);

  await transact((tx) => copyInto(tx, "copied", inGroups(rows.slice(0, 5), [], rows.slice(5))));

  expect(await stored()).toEqual(rows.map(([id, words, bytes]) => ({ id: String(id), words, bytes })));
});

test("leaves out NUL, which PostgreSQL cannot store", async () => {
  await transact((tx) => copyInto(tx, "copied (words)", inGroups([["a\0b"]])));
  expect(await stored()).toMatchObject([{ words: "ab" }]);
});

test("rolls a copy back with its transaction", async () => {
  const copying = transact(async (tx) => {
    await copyInto(tx, "copied (id)", inGroups([[1]]));
    expect(await query(tx, sql`select from copied`)).toHaveLength(1);
    throw new Error("Changed my mind");
  });

  await expect(copying).rejects.toThrow("Changed my mind");
  expect(await stored()).toEqual([]);
});

test("passes on the error of a source that throws, and leaves the transaction usable", async () => {
  const fault = new Error("The source broke");
  async function* broken() {
    yield [[1]];
    throw fault;
  }

  await transact(async (tx) => {
    await expect(copyInto(tx, "copied (id)", broken())).rejects.toBe(fault);
    expect(await query(tx, sql`select 1 as one`)).toEqual([{ one: 1 }]);
  });
});

test.each([
  ["first", 0],
  ["last", 49],
])("fails, and keeps nothing, when the server rejects a row in the %s group", async (_, bad) => {
  const groups = Array.from({ length: 50 }, (_, at) => Array.from({ length: 1000 }, () => [at === bad ? -1 : at, "x"]));

  const error = await transact((tx) => copyInto(tx, "copied (id, words)", inGroups(...groups))).catch(postgresError);

  expect(error).toMatchObject({ code: "23514" });
  expect(await stored()).toEqual([]);
});
