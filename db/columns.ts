import { sql } from "drizzle-orm";
import { bigint, customType, integer, timestamp } from "drizzle-orm/pg-core";

export const bytea = customType<{ data: Buffer }>({ dataType: () => "bytea" });
export const id = () => integer().primaryKey().generatedByDefaultAsIdentity();
export const bigId = () => bigint({ mode: "number" }).primaryKey().generatedByDefaultAsIdentity();
export const bigRef = () => bigint({ mode: "number" });
export const minor = () => bigint({ mode: "bigint" });
export const minorFromZero = () =>
  minor()
    .notNull()
    .default(sql`0`);
export const countFromZero = () => integer().notNull().default(0);
export const moment = () => timestamp({ withTimezone: true, precision: 3 });
export const createdAt = () => moment().notNull().defaultNow();
