import { sql } from "drizzle-orm";
import { boolean, index, integer, jsonb, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { bigId, bigRef, bytea, countFromZero, createdAt, id, moment } from "../columns";
import { people } from "./people";
import { organisations, programmes } from "./programmes";

/** One import or edit. Rows point here, so a million of them need not each say who and when. */
export const mapperChanges = pgTable(
  "mapper_changes",
  {
    id: id(),
    organisationId: integer()
      .notNull()
      .references(() => organisations.id),
    /** The person who answers for it: the editor, or whoever issued the client's token. */
    personId: integer().references(() => people.id),
    actorName: text().notNull(),
    importReference: text(),
    at: createdAt(),
  },
  (table) => [index("mapper_changes_person").on(table.organisationId, table.personId)],
);

const details = () => ({
  version: integer().notNull(),
  changeId: integer().notNull(),
  /** Rises only when the money would go somewhere else. Approvals sign this one. */
  accountVersion: integer().notNull(),
  accountChangeId: integer().notNull(),
  providerId: integer(),
  active: boolean().notNull(),
  name: text(),
  encryptedAccount: bytea(),
  accountHash: bytea(),
  accountEnding: text(),
});

export const beneficiaries = pgTable(
  "beneficiaries",
  { id: bigId(), organisationId: integer().notNull(), ...details(), payeeId: text().notNull() },
  (table) => [
    unique("beneficiaries_payee").on(table.organisationId, table.payeeId),
    index("beneficiaries_account").on(table.accountHash),
    index("beneficiaries_name").using("gin", sql`to_tsvector('simple', name)`),
    index("beneficiaries_unpayable")
      .on(table.organisationId, table.payeeId)
      .where(sql`not active or provider_id is null or account_hash is null`),
  ],
);

/** Versions that were replaced. The current one is only in `beneficiaries`. */
export const beneficiaryHistory = pgTable(
  "beneficiary_history",
  { beneficiaryId: bigRef().notNull(), ...details() },
  (table) => [primaryKey({ columns: [table.beneficiaryId, table.version] })],
);

export const beneficiaryImports = pgTable("beneficiary_imports", {
  id: id(),
  reference: text().notNull().unique(),
  programmeId: integer()
    .notNull()
    .references(() => programmes.id),
  fileId: uuid().notNull(),
  fileName: text(),
  /** Answers to what the file leaves open, such as its code page. */
  reading: jsonb().$type<object>().notNull().default({}),
  status: text({ enum: ["checking", "needs_fixing", "done"] }).notNull(),
  personId: integer().references(() => people.id),
  actorName: text().notNull(),
  rowsRead: countFromZero(),
  added: countFromZero(),
  changed: countFromZero(),
  problemCount: countFromZero(),
  warningCount: countFromZero(),
  createdAt: createdAt(),
  checkedAt: moment(),
});

/** What a provider last said of an account. One that could not be asked has no row. */
export const accountChecks = pgTable("account_checks", {
  beneficiaryId: bigRef().primaryKey(),
  accountVersion: integer().notNull(),
  open: boolean().notNull(),
  at: createdAt(),
});
