import { sql } from "drizzle-orm";
import { check, index, integer, pgTable, text, unique } from "drizzle-orm/pg-core";
import { bytea, createdAt, id, moment } from "../columns";
import { organisations } from "./programmes";
import { providers } from "./providers";

export const people = pgTable(
  "people",
  {
    id: id(),
    issuer: text().notNull(),
    subject: text().notNull(),
    name: text().notNull(),
    email: text(),
    lastSignedInAt: moment(),
  },
  (table) => [unique("people_identity").on(table.issuer, table.subject)],
);

export const roles = ["admin", "auditor", "treasurer", "payer", "approver", "collector", "clerk", "merchant"] as const;
export type Role = (typeof roles)[number];

export const grants = pgTable(
  "grants",
  {
    id: id(),
    personId: integer()
      .notNull()
      .references(() => people.id),
    role: text({ enum: roles }).notNull(),
    organisationId: integer().references(() => organisations.id),
    providerId: integer().references(() => providers.id),
  },
  (table) => [
    unique("grants_once").on(table.personId, table.role, table.organisationId, table.providerId).nullsNotDistinct(),
    check(
      "grants_scope",
      sql`(role in ('treasurer', 'payer', 'approver', 'collector')) = (organisation_id is not null) and (role = 'clerk') = (provider_id is not null)`,
    ),
  ],
);

export const sessions = pgTable("sessions", {
  idHash: bytea().primaryKey(),
  personId: integer()
    .notNull()
    .references(() => people.id),
  startedAt: createdAt(),
  lastSeenAt: createdAt(),
});

export const clients = pgTable("clients", {
  id: id(),
  code: text().notNull().unique(),
  organisationId: integer()
    .notNull()
    .references(() => organisations.id),
  programmeIds: integer().array().notNull(),
  sourceIds: text().array().notNull(),
  rights: text().array().notNull(),
});

export const tokens = pgTable(
  "tokens",
  {
    id: id(),
    hash: bytea().notNull().unique(),
    label: text().notNull(),
    personId: integer().references(() => people.id),
    clientId: integer().references(() => clients.id),
    /** Whoever made a client's token saw it, and so cannot approve what it submits. */
    issuedBy: integer().references(() => people.id),
    createdAt: createdAt(),
    expiresAt: moment(),
    revokedAt: moment(),
  },
  (table) => [
    check("tokens_one_owner", sql`(person_id is null) <> (client_id is null)`),
    index("tokens_person").on(table.personId),
  ],
);
