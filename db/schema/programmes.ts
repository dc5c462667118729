import { sql } from "drizzle-orm";
import { boolean, integer, jsonb, pgTable, primaryKey, text, unique, uniqueIndex } from "drizzle-orm/pg-core";
import { createdAt, id, minor } from "../columns";

export const organisations = pgTable("organisations", {
  id: id(),
  code: text().notNull().unique(),
  name: text().notNull(),
});

export const periods = ["weekly", "monthly", "quarterly", "yearly"] as const;
export type Period = (typeof periods)[number];

export const programmes = pgTable("programmes", {
  id: id(),
  code: text().notNull().unique(),
  name: text().notNull(),
  organisationId: integer()
    .notNull()
    .references(() => organisations.id),
  currency: text().notNull(),
  country: text().notNull(),
  timeZone: text().notNull(),
  period: text({ enum: periods }).notNull().default("monthly"),
  severalPerCycle: boolean().notNull().default(false),
  combinePayments: boolean().notNull().default(false),
  /** A batch whose total reaches `fromMinor` needs that many distinct approvers. Below them all, it needs one. */
  approvalThresholds: jsonb().$type<{ fromMinor: string; approvers: number }[]>().notNull().default([]),
  ceilingMinor: minor(),
  /** Ask each provider that can tell whether an account is open, before a batch goes for approval. */
  precheckAccounts: boolean().notNull().default(false),
  pauseAbovePercent: integer().notNull().default(20),
  pauseAfterOutcomes: integer().notNull().default(100),
});

export const cycles = pgTable(
  "cycles",
  {
    id: id(),
    programmeId: integer()
      .notNull()
      .references(() => programmes.id),
    label: text().notNull(),
  },
  (table) => [unique("cycles_label").on(table.programmeId, table.label)],
);

export const fundings = pgTable(
  "fundings",
  {
    id: id(),
    programmeId: integer()
      .notNull()
      .references(() => programmes.id),
    reference: text().notNull(),
    amountMinor: minor().notNull(),
    recordedBy: text().notNull(),
    at: createdAt(),
  },
  (table) => [uniqueIndex("fundings_reference").on(table.programmeId, sql`lower(reference)`)],
);

/** How a programme's files of one kind were last said to be read. A provider's result files have their own. */
export const rememberedReadings = pgTable(
  "remembered_readings",
  {
    programmeId: integer()
      .notNull()
      .references(() => programmes.id),
    kind: text().notNull(),
    reading: jsonb().$type<object>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.programmeId, table.kind] })],
);
