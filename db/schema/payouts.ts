import { sql } from "drizzle-orm";
import { check, index, integer, jsonb, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { bigId, bytea, countFromZero, createdAt, id, minor, moment } from "../columns";
import { programmes } from "./programmes";
import { providers } from "./providers";

/** Everything that one source, such as an approved batch, asks to have paid. */
export const payoutOrders = pgTable(
  "payout_orders",
  {
    id: id(),
    sourceKind: text().notNull(),
    sourceId: integer().notNull(),
    reference: text().notNull().unique(),
    title: text().notNull(),
    programmeId: integer()
      .notNull()
      .references(() => programmes.id),
    currency: text().notNull(),
    /** Governs only what has not been sent. */
    state: text({ enum: ["open", "waiting", "cancelled"] }).notNull(),
    priority: countFromZero(),
    /** The first slice for each provider since it was opened. The others wait a while for its outcomes. */
    trialSliceIds: integer().array().notNull().default([]),
    createdAt: createdAt(),
  },
  (table) => [unique("payout_orders_source").on(table.sourceKind, table.sourceId)],
);

export const sliceStates = ["planned", "sent", "done"] as const;
export type SliceState = (typeof sliceStates)[number];

/** One provider's share of a run of an order's items. */
export const slices = pgTable(
  "slices",
  {
    id: id(),
    orderId: integer()
      .notNull()
      .references(() => payoutOrders.id),
    number: integer().notNull(),
    providerId: integer()
      .notNull()
      .references(() => providers.id),
    outsideReference: uuid().notNull().unique(),
    firstItem: integer().notNull(),
    lastItem: integer().notNull(),
    count: integer().notNull(),
    totalMinor: minor().notNull(),
    state: text({ enum: sliceStates }).notNull().default("planned"),
    paidCount: countFromZero(),
    failedCount: countFromZero(),
    cancelledCount: countFromZero(),
    sends: countFromZero(),
    routeVersion: integer(),
    handle: jsonb().$type<Record<string, string>>().notNull().default({}),
    /** Only the job that carries this number may act, so a slice never has two chains of jobs. */
    turn: countFromZero(),
    dueAt: moment(),
    /** Look-ups in a row that brought nothing new. */
    idleAsks: countFromZero(),
    sentAt: moment(),
    lastSentAt: moment(),
    doneAt: moment(),
  },
  (table) => [
    unique("slices_number").on(table.orderId, table.number),
    index("slices_provider").on(table.providerId, table.state, table.id),
    check("slices_outcomes_fit", sql`paid_count + failed_count + cancelled_count <= count`),
  ],
);

export const sliceEventKinds = [
  "sent",
  "resent",
  "downloaded",
  "accepted",
  "no_answer",
  "no_record",
  "refused",
] as const;
export type SliceEventKind = (typeof sliceEventKinds)[number];

/** The evidence of what passed between Annona and the provider. */
export const sliceEvents = pgTable(
  "slice_events",
  {
    id: bigId(),
    sliceId: integer()
      .notNull()
      .references(() => slices.id),
    kind: text({ enum: sliceEventKinds }).notNull(),
    detail: text(),
    at: createdAt(),
  },
  (table) => [index("slice_events_slice").on(table.sliceId, table.id)],
);

export const payoutStatuses = ["pending", "paid", "failed", "cancelled", "returned"] as const;
export type PayoutStatus = (typeof payoutStatuses)[number];

/** One attempt at one transfer. Written when its slice leaves, with the account as it stood then. */
export const payouts = pgTable(
  "payouts",
  {
    amountMinor: minor().notNull(),
    feeMinor: minor().notNull(),
    settledAt: moment(),
    /** When the provider said "failed", for a payout that it later said was paid. */
    failedFirstAt: moment(),
    orderId: integer().notNull(),
    item: integer().notNull(),
    sliceId: integer().notNull(),
    /** How many of the source's records it pays. */
    covers: integer().notNull(),
    status: text({ enum: payoutStatuses }).notNull().default("pending"),
    payeeId: text().notNull(),
    payeeName: text(),
    encryptedAccount: bytea(),
    accountEnding: text(),
    narration: text(),
    reason: text(),
    providerReference: text(),
  },
  (table) => [
    primaryKey({ columns: [table.orderId, table.item] }),
    index("payouts_provider_reference")
      .on(table.providerReference)
      .where(sql`provider_reference is not null`),
  ],
);
