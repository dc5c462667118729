import { integer, jsonb, pgTable, text } from "drizzle-orm/pg-core";
import { bytea, id, moment } from "../columns";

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
