import { sql } from "drizzle-orm";
import { index, integer, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { bigId, bigRef, bytea, moment } from "../columns";

export const auditRows = pgTable(
  "audit_rows",
  {
    id: bigId(),
    at: moment().notNull(),
    /** Such as `person:3`, `client:1` or `system:worker`. */
    actor: text().notNull(),
    actorName: text().notNull(),
    via: text().notNull(),
    address: text(),
    requestId: text(),
    action: text().notNull(),
    subjectKind: text(),
    subject: text(),
    /** `ok`, or the code of the refusal. */
    outcome: text().notNull(),
    /** JSON kept as text, so that the bytes read back are the bytes that were tagged. */
    change: text(),
    tag: bytea().notNull(),
  },
  (table) => [
    index("audit_rows_subject").on(table.subject, table.id),
    index("audit_rows_at").on(table.at),
    index("audit_rows_actor").on(table.actor, table.id),
    index("audit_rows_action").on(table.action, table.id),
    index("audit_rows_refused")
      .on(table.id)
      .where(sql`outcome <> 'ok'`),
  ],
);

/** Filled by trigger, in the writer's own transaction, so a row that commits late cannot be skipped. */
export const unsealed = pgTable(
  "unsealed",
  { kind: text({ enum: ["audit_rows", "ledger_postings"] }).notNull(), rowId: bigRef().notNull() },
  (table) => [primaryKey({ columns: [table.kind, table.rowId] })],
);

export const seals = pgTable("seals", {
  number: integer().primaryKey(),
  at: moment().notNull(),
  auditRowIds: bigRef().array().notNull(),
  postingIds: bigRef().array().notNull(),
  /** Covers the rows named here and the seal before. */
  hash: text().notNull(),
  signature: bytea().notNull(),
});
