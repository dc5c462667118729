import { sql } from "drizzle-orm";
import {
  boolean,
  check,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import { bigRef, countFromZero, createdAt, id, minor, minorFromZero, moment } from "../columns";
import { people } from "./people";
import { cycles, programmes } from "./programmes";

export const batchStates = [
  "checking",
  "needs_fixing",
  "awaiting_approval",
  "scheduled",
  "paying",
  "paused",
  "completed",
  "cancelled",
] as const;
export type BatchState = (typeof batchStates)[number];

export interface ProviderTotal {
  providerId: number;
  count: number;
  totalMinor: string;
  feeMinor: string;
}

export interface TypedPayment {
  payeeId: string;
  amountMinor: string;
  instructionId?: string;
  narration?: string;
}

export const batches = pgTable(
  "batches",
  {
    id: id(),
    reference: text().notNull().unique(),
    programmeId: integer()
      .notNull()
      .references(() => programmes.id),
    cycleId: integer()
      .notNull()
      .references(() => cycles.id),
    state: text({ enum: batchStates }).notNull(),
    /** Rises with each check that is asked for, so that an older check cannot finish over a newer one. */
    revision: integer().notNull().default(1),
    fileId: uuid(),
    fileName: text(),
    /** Answers to what the file leaves open, such as its decimal mark. */
    reading: jsonb().$type<object>().notNull().default({}),
    /** The programme's remembered answers as they stood when the file was first read. Later checks read it the same way. */
    remembered: jsonb().$type<object>(),
    /** Whose instruction ids these are: a client's id, or 0 for the organisation's own staff. */
    sourceId: countFromZero(),
    /** The one row of a payment that was typed in. */
    typed: jsonb().$type<TypedPayment>(),
    scheduleId: integer(),
    /** The batch whose rows a schedule copied. */
    copyOfId: integer(),
    retryOfId: integer(),
    /** The uploaded batch that a chain of retries began with. */
    originId: integer(),
    preparedBy: text().notNull(),
    /** Everyone who shaped it. None of them may approve it. */
    editorIds: integer().array().notNull(),
    startAt: moment(),
    urgent: boolean().notNull().default(false),
    declaredCount: integer(),
    declaredMinor: minor(),
    /** Faulty rows that a payer chose to go on without. Their problems are kept for the approver. */
    leftOutCount: countFromZero(),
    sentBack: jsonb().$type<{ by: string; reason: string }>(),
    rowsRead: countFromZero(),
    problemCount: countFromZero(),
    /** Null unless the providers have been asked about this revision's accounts. Then, how many got no answer. */
    uncheckedAccounts: integer(),
    digest: text(),
    /** The same for any batch with the same payees and amounts, in any order. */
    contentHash: text(),
    /** What an approver should know, kept because it takes seconds to work out for a large batch. */
    review: jsonb().$type<object>(),
    count: countFromZero(),
    totalMinor: minorFromZero(),
    feeMinor: minorFromZero(),
    byProvider: jsonb().$type<ProviderTotal[]>().notNull().default([]),
    /** How many mapper changes the check saw. While there are no more, no account can differ. */
    mapperChangesSeen: countFromZero(),
    paidCount: countFromZero(),
    paidMinor: minorFromZero(),
    failedCount: countFromZero(),
    failedMinor: minorFromZero(),
    cancelledCount: countFromZero(),
    cancelledMinor: minorFromZero(),
    returnedCount: countFromZero(),
    returnedMinor: minorFromZero(),
    /** Who paused it, or null if it paused itself. */
    pausedBy: text(),
    /** The counts when it was last resumed. Failures that a person has seen do not pause it again. */
    paidAtResume: countFromZero(),
    failedAtResume: countFromZero(),
    cancelAsked: boolean().notNull().default(false),
    createdAt: createdAt(),
    checkedAt: moment(),
    approvedAt: moment(),
    finishedAt: moment(),
  },
  (table) => [
    index("batches_programme").on(table.programmeId, table.id),
    index("batches_cycle").on(table.cycleId),
    index("batches_open")
      .on(table.state)
      .where(sql`finished_at is null`),
    check("batches_outcomes_fit", sql`paid_count + failed_count + cancelled_count + returned_count <= count`),
  ],
);

/** Prepares each cycle's batch from the last one. What it prepares still needs approval. */
export const schedules = pgTable("schedules", {
  id: id(),
  firstBatchId: integer()
    .notNull()
    .references(() => batches.id),
  daysBefore: integer().notNull(),
  /** The latest cycle that has its batch. */
  lastCycle: text().notNull(),
  /** Everyone who has set it. None of them may approve what it prepares. */
  editorIds: integer().array().notNull().default([]),
  createdBy: text().notNull(),
  stoppedAt: moment(),
});

export const approvals = pgTable(
  "approvals",
  {
    batchId: integer()
      .notNull()
      .references(() => batches.id),
    revision: integer().notNull(),
    personId: integer()
      .notNull()
      .references(() => people.id),
    digest: text().notNull(),
    at: createdAt(),
  },
  (table) => [primaryKey({ columns: [table.batchId, table.revision, table.personId] })],
);

/** `live` is waiting or paid. Only a payment that stops being live is written a second time. */
export const standings = ["live", "failed", "cancelled", "returned", "paid_late"] as const;

export const payments = pgTable(
  "payments",
  {
    beneficiaryId: bigRef().notNull(),
    amountMinor: minor().notNull(),
    feeMinor: minor().notNull(),
    batchId: integer().notNull(),
    /** The number that a spreadsheet shows. A retry keeps it. */
    row: integer().notNull(),
    /** Stands for the programme too. */
    cycleId: integer().notNull(),
    providerId: integer().notNull(),
    accountVersion: integer().notNull(),
    sourceId: integer().notNull(),
    /** Set when the payment travels in the transfer of an earlier row to the same payee. */
    joinedRow: integer(),
    originId: integer(),
    /** True when the programme allows the payee no other payment in the cycle. */
    sole: boolean().notNull(),
    standing: text({ enum: standings }).notNull().default("live"),
    instructionId: text(),
    narration: text(),
  },
  (table) => [
    primaryKey({ columns: [table.batchId, table.row] }),
    // Nulls are distinct, so each of the next two finds every payment but allows only one that is live.
    uniqueIndex("payments_one_entitlement").on(
      table.cycleId,
      table.beneficiaryId,
      sql`(case when sole and standing = 'live' then true end)`,
    ),
    uniqueIndex("payments_one_instruction")
      .on(table.cycleId, table.instructionId, table.sourceId, sql`(case when standing = 'live' then true end)`)
      .where(sql`instruction_id is not null`),
    uniqueIndex("payments_one_successor")
      .on(table.originId, table.row)
      .where(sql`origin_id is not null and standing = 'live'`),
    index("payments_not_live")
      .on(table.batchId, table.row)
      .where(sql`standing <> 'live'`),
    index("payments_paid_late")
      .on(table.cycleId, table.beneficiaryId)
      .where(sql`standing = 'paid_late'`),
    index("payments_joined")
      .on(table.batchId, table.joinedRow)
      .where(sql`joined_row is not null`),
    check("payments_positive", sql`amount_minor > 0 and fee_minor >= 0`),
  ],
);
