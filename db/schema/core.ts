import { sql } from "drizzle-orm";
import { check, index, integer, jsonb, pgTable, primaryKey, text, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { bigRef, bytea, createdAt, id, moment } from "../columns";

export const files = pgTable("files", {
  id: uuid().primaryKey(),
  /** Null until the last byte has arrived. */
  size: bigRef(),
  createdAt: createdAt(),
  purgeAt: moment().notNull(),
});

export const fileChunks = pgTable(
  "file_chunks",
  {
    fileId: uuid()
      .notNull()
      .references(() => files.id, { onDelete: "cascade" }),
    number: integer().notNull(),
    encrypted: bytea().notNull(),
  },
  (table) => [primaryKey({ columns: [table.fileId, table.number] })],
);

/** What a check found wrong. `subject` is the reference of the batch or import; row 0 means the file as a whole. */
export const problems = pgTable(
  "problems",
  {
    subject: text().notNull(),
    row: integer().notNull(),
    column: text(),
    code: text().notNull(),
    params: jsonb().$type<Record<string, string | number>>().notNull(),
  },
  (table) => [index("problems_subject").on(table.subject, table.row)],
);

/** The first successful reply to each idempotency key. */
export const requests = pgTable(
  "requests",
  {
    actor: text().notNull(),
    key: text().notNull(),
    inputHash: bytea().notNull(),
    encryptedReply: bytea(),
    at: createdAt(),
  },
  (table) => [primaryKey({ columns: [table.actor, table.key] })],
);

export const exceptionKinds = [
  "outcome_unknown",
  "paid_after_failure",
  "failed_after_payment",
  "amount_differs",
] as const;
export type ExceptionKind = (typeof exceptionKinds)[number];

/** Something that the system cannot settle by itself, waiting for a person. */
export const exceptions = pgTable(
  "exceptions",
  {
    id: id(),
    kind: text({ enum: exceptionKinds }).notNull(),
    /** The reference of the slice or payout. */
    subject: text().notNull(),
    programmeId: integer().notNull(),
    providerId: integer().notNull(),
    evidence: jsonb().$type<Record<string, string | number>>().notNull(),
    openedAt: createdAt(),
    closedAt: moment(),
  },
  (table) => [
    uniqueIndex("exceptions_open_once")
      .on(table.subject, table.kind)
      .where(sql`closed_at is null`),
  ],
);

export const workers = pgTable("workers", { id: uuid().primaryKey(), seenAt: createdAt() });

export const signOffStates = ["open", "confirmed", "declined", "withdrawn"] as const;

/** Something that one person has asked for, and that takes effect only when a second confirms it. */
export const signOffs = pgTable(
  "sign_offs",
  {
    id: id(),
    kind: text().notNull(),
    subjectKind: text().notNull(),
    subject: text().notNull(),
    programmeId: integer().notNull(),
    payload: jsonb().notNull(),
    reason: text().notNull(),
    askedById: integer().notNull(),
    askedBy: text().notNull(),
    askedAt: createdAt(),
    state: text({ enum: signOffStates }).notNull().default("open"),
    answeredById: integer(),
    answeredBy: text(),
    answeredAt: moment(),
    note: text(),
  },
  (table) => [
    index("sign_offs_subject").on(table.subjectKind, table.subject),
    uniqueIndex("sign_offs_open_once")
      .on(table.subjectKind, table.subject)
      .where(sql`state = 'open'`),
    check("sign_offs_two_people", sql`state <> 'confirmed' or coalesce(answered_by_id <> asked_by_id, false)`),
  ],
);

/** Slices whose outcomes people decided, and whose provider may yet say otherwise. */
export const decidedSlices = pgTable("decided_slices", {
  sliceId: integer().primaryKey(),
  decidedAt: createdAt(),
  askAt: createdAt(),
});
