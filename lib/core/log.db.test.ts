import { sql } from "drizzle-orm";
import { symbols } from "pino";
import { expect, test } from "vitest";
import { db } from "@/db/client";
import { log, withoutNumbers, withRequestId } from "./log";

/** What the real logger writes, with only its destination replaced. */
function written(write: (logger: typeof log) => void) {
  const lines: string[] = [];
  const destination = { write: (line: string) => lines.push(line) };
  write(Object.assign(log.child({}, { level: "info" }), { [symbols.streamSym]: destination }));
  return lines.join("");
}

test.each([
  ["22012", sql`select ${"SECRET"}::text, 1 / 0`],
  ["22012", sql`select ${"first line\n    at SECRET"}::text, 1 / 0`],
  ["22P02", sql`select ${'a "SECRET" word'}::text::int`],
  ["23505", sql`insert into organisations (code, name) values (${"SECRET"}, 'a'), (${"SECRET"}, 'b')`],
  ["23502", sql`insert into organisations (code) values (${"SECRET"})`],
])("logs a failed query's code %s, and never its parameters", async (code, statement) => {
  const err = await db()
    .execute(statement)
    .catch((error: unknown) => error);
  expect(String(err)).toContain("SECRET");

  const text = written((logger) => {
    logger.error({ err }, "With a message");
    logger.error({ err });
    logger.error({ error: err });
    logger.error(err);
  });

  expect(text).not.toContain("SECRET");
  expect(text.split(`"code":"${code}"`)).toHaveLength(5);
});

test("marks each line with its request", () => {
  const line = written((logger) => withRequestId("request-1", () => logger.info("Hello")));
  expect(JSON.parse(line)).toMatchObject({ level: "info", requestId: "request-1", msg: "Hello" });
});

test.each([
  ["Wallet +254710000123 closed", "Wallet +•••123 closed"],
  ["0710 000-123", "•••123"],
  ["GB82WEST12345698765432", "GB82WEST•••432"],
  ["Status 503 on row 12345", "Status 503 on row 12345"],
])("words %s as %s", (text, hidden) => {
  expect(withoutNumbers(text)).toBe(hidden);
});
