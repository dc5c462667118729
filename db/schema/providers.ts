import { integer, jsonb, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { bigRef, bytea, id, moment } from "../columns";

export const accountTypes = ["phone", "iban", "number"] as const;
export type AccountType = (typeof accountTypes)[number];

export const providers = pgTable("providers", {
  id: id(),
  code: text().notNull().unique(),
  name: text().notNull(),
  rail: text({ enum: ["desk", "mobile-money"] }).notNull(),
  /** Encrypted as a whole, because it holds credentials. */
  railSettings: bytea().notNull(),
  /** Rises when the rail is pointed elsewhere. The new address cannot know what the old one paid. */
  routeVersion: integer().notNull().default(1),
  /** Null when the provider takes any kind of account. */
  accountType: text({ enum: accountTypes }),
  sliceSize: integer().notNull().default(5000),
  paymentsPerMinute: integer(),
  nextSendAt: moment(),
  fees: jsonb().$type<{ currency: string; fixedMinor: string; percent: string }[]>().notNull().default([]),
  payInInstructions: text(),
});

/** Calls to a provider, counted by the minute, so that every worker adds to the same figures. */
export const providerCalls = pgTable(
  "provider_calls",
  {
    providerId: integer()
      .notNull()
      .references(() => providers.id),
    minute: moment().notNull(),
    step: text({ enum: ["send", "lookUp"] }).notNull(),
    /** The kind of the rail's reply. `unknown` is an error or a timeout. */
    reply: text().notNull(),
    /** The first of `latencyBoundsMs` that the calls took no longer than, or -1 if they took longer than all. */
    withinMs: integer().notNull(),
    count: integer().notNull(),
    totalMs: bigRef().notNull(),
  },
  (table) => [primaryKey({ columns: [table.minute, table.providerId, table.step, table.reply, table.withinMs] })],
);
