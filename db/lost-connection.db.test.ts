import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { beforeAll, expect, test } from "vitest";
import { copyInto, db, only, query, transact, type Tx } from "./client";

beforeAll(() => db().execute(sql`create table notes (note text)`));

/** Gives a function that ends the transaction's connection, as a restart of the server would. */
async function cutterOf(tx: Tx) {
  const { pid } = only(await query<{ pid: number }>(tx, sql`select pg_backend_pid() as pid`));
  return async () => {
    await db().execute(sql`select pg_terminate_backend(${pid}, 5000)`);
    await sleep(100);
  };
}

/** Uses every connection of the pool, so that one that was cut is opened again. */
const occupyWholePool = () =>
  Promise.all(Array.from({ length: 40 }, () => transact((tx) => tx.execute(sql`select pg_sleep(0.02)`))));

async function expectNothingWritten() {
  await occupyWholePool();
  expect(await query(db(), sql`select * from notes`)).toHaveLength(0);
}

test.each([
  ["is still closed", async () => {}],
  ["has been opened again for others", occupyWholePool],
])(
  "a transaction writes nothing once it has lost its connection, which %s",
  async (_, meanwhile) => {
    let late: Promise<unknown> | undefined;
    const writing = transact(async (tx) => {
      const cut = await cutterOf(tx);
      late = cut()
        .then(meanwhile)
        .then(() => tx.execute(sql`insert into notes values ('late')`));
      await late;
    });
    await expect(writing).rejects.toThrow();
    await expect(late).rejects.toThrow();
    await expectNothingWritten();
  },
  10_000,
);

test("a COPY that loses its connection fails, and lets go of its source", async () => {
  let released = false;
  const writing = transact(async (tx) => {
    const cut = await cutterOf(tx);
    async function* rows() {
      try {
        yield [["first"]];
        await cut();
        for (let count = 0; count < 100; count++) yield [["later"]];
      } finally {
        released = true;
      }
    }
    await copyInto(tx, "notes", rows());
  });
  await expect(writing).rejects.toThrow();
  await expect.poll(() => released).toBe(true);
  await expectNothingWritten();
}, 10_000);
