import { sql } from "drizzle-orm";
import { check, index, integer, pgTable, primaryKey, text, unique } from "drizzle-orm/pg-core";
import { bigId, bigRef, bytea, id, minor, minorFromZero, moment } from "../columns";
import { programmes } from "./programmes";
import { providers } from "./providers";

export const accountKinds = ["treasury", "available", "held", "suspense", "paid", "fees"] as const;
export type AccountKind = (typeof accountKinds)[number];

export const ledgerAccounts = pgTable(
  "ledger_accounts",
  {
    id: id(),
    programmeId: integer()
      .notNull()
      .references(() => programmes.id),
    kind: text({ enum: accountKinds }).notNull(),
    providerId: integer().references(() => providers.id),
    currency: text().notNull(),
    /** Credits less debits. */
    balanceMinor: minorFromZero(),
  },
  (table) => [
    unique("ledger_accounts_once").on(table.programmeId, table.kind, table.providerId).nullsNotDistinct(),
    check("ledger_accounts_not_overdrawn", sql`kind in ('treasury', 'suspense') or balance_minor >= 0`),
  ],
);

/** The transfers that one statement wrote. Its tag vouches for them until, and after, they are sealed. */
export const ledgerPostings = pgTable("ledger_postings", {
  id: bigId(),
  at: moment().notNull(),
  programmeId: integer().notNull(),
  currency: text().notNull(),
  transferCount: integer().notNull(),
  transfersDigest: text().notNull(),
  tag: bytea().notNull(),
});

// The large tables have no foreign keys: a trigger for each row would cost more than the insert. `verify` checks them.
export const ledgerTransfers = pgTable(
  "ledger_transfers",
  {
    postingId: bigRef().notNull(),
    amountMinor: minor().notNull(),
    debitAccountId: integer().notNull(),
    creditAccountId: integer().notNull(),
    causeId: integer().notNull(),
    causeItem: integer().notNull(),
    cause: text().notNull(),
  },
  (table) => [
    primaryKey({ name: "ledger_transfers_cause", columns: [table.causeId, table.causeItem, table.cause] }),
    index("ledger_transfers_posting").on(table.postingId),
    check("ledger_transfers_move_money", sql`amount_minor > 0 and debit_account_id <> credit_account_id`),
  ],
);
