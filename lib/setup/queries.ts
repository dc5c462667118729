import { and, asc, eq, exists, ilike, notExists, or, type Column, type SQL } from "drizzle-orm";
import type { PgSelect } from "drizzle-orm/pg-core";
import { db } from "@/db/client";
import { clients, grants, people, type Role } from "@/db/schema/people";
import { organisations, programmes } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { searchable } from "@/lib/core/parse";
import { fail, ok, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { peopleIssuer } from "@/lib/core/settings";
import { listProviderNames } from "@/lib/providers/queries";
import type { SetupList } from "./apply-setup";
import { clientAsEntry, type ClientEntry } from "./clients";
import { versionOf } from "./item";
import { organisationAsEntry, type OrganisationEntry } from "./organisations";
import { peopleAsEntries, type PersonEntry } from "./people";
import { programmeAsEntry, type ProgrammeEntry } from "./programmes";
import { providerAsEntry, type ProviderEntry } from "./providers";

export { setupTasks } from "./tasks";

export interface Entries {
  organisations: OrganisationEntry;
  programmes: ProgrammeEntry;
  providers: ProviderEntry;
  people: PersonEntry;
  clients: ClientEntry;
}

export interface Listed<List extends SetupList = SetupList> {
  /** For addresses: a code, or a person's number, since a subject may be any text. */
  key: string;
  name: string;
  /** As a set-up file would have it, without secrets. */
  entry: Entries[List];
  lastSignedInAt?: Date | null;
}

export interface EntryFilter {
  key?: string;
  search?: string;
  /** These two are for people. */
  subject?: string;
  role?: Role | "none";
  page?: number;
}

function containing(search: string | undefined, columns: Column[]): SQL | undefined {
  const pattern = search && `%${searchable(search).replace(/[\\%_]/g, "\\$&")}%`;
  return pattern ? or(...columns.map((column) => ilike(column, pattern))) : undefined;
}

function paged<Select extends PgSelect>(select: Select, { page = 1 }: EntryFilter): Select {
  return select.limit(pageSize + 1).offset((page - 1) * pageSize);
}

function byCode<Select extends PgSelect>(
  select: Select,
  { code, name = code }: { code: Column; name?: Column },
  filter: EntryFilter,
): Select {
  const isKey = filter.key === undefined ? undefined : eq(code, searchable(filter.key));
  return paged(select.where(and(isKey, containing(filter.search, [code, name]))).orderBy(asc(name), asc(code)), filter);
}

function holding(role: Role | "none"): SQL {
  const held = db()
    .select()
    .from(grants)
    .where(and(eq(grants.personId, people.id), role === "none" ? undefined : eq(grants.role, role)));
  return role === "none" ? notExists(held) : exists(held);
}

async function findPeople(filter: EntryFilter): Promise<Listed<"people">[]> {
  const { key, subject, role, search } = filter;
  const where = and(
    eq(people.issuer, peopleIssuer()),
    key === undefined ? undefined : eq(people.id, /^\d{1,9}$/.test(key) ? Number(key) : 0),
    subject === undefined ? undefined : eq(people.subject, searchable(subject)),
    role && holding(role),
    containing(search, [people.name, people.subject, people.email]),
  );
  const found = await paged(db().select().from(people).where(where).orderBy(people.name, people.id).$dynamic(), filter);
  const entries = await peopleAsEntries(db(), found);
  return found.flatMap(({ id, name, lastSignedInAt }, at) =>
    entries[at] ? { key: String(id), name, entry: entries[at], lastSignedInAt } : [],
  );
}

function listed<Entry extends { code: string; name?: string }>(
  entry: Entry,
): { key: string; name: string; entry: Entry } {
  return { key: entry.code, name: entry.name ?? entry.code, entry };
}

const finders: { [List in SetupList]: (filter: EntryFilter) => Promise<Listed<List>[]> } = {
  async organisations(filter) {
    const found = await byCode(db().select().from(organisations).$dynamic(), organisations, filter);
    return found.map(organisationAsEntry).map(listed);
  },
  async programmes(filter) {
    const all = db()
      .select()
      .from(programmes)
      .innerJoin(organisations, eq(organisations.id, programmes.organisationId));
    const found = await byCode(all.$dynamic(), programmes, filter);
    return found.map((row) => listed(programmeAsEntry(row.programmes, row.organisations.code)));
  },
  async providers(filter) {
    const found = await byCode(db().select().from(providers).$dynamic(), providers, filter);
    return found.map(providerAsEntry).map(listed);
  },
  people: findPeople,
  async clients(filter) {
    const found = await byCode(db().select().from(clients).$dynamic(), clients, filter);
    return Promise.all(found.map(async (client) => listed(await clientAsEntry(db(), client))));
  },
};

/** Empty for anyone who may not see the set-up. */
export async function listEntries<List extends SetupList>(
  actor: Actor,
  list: List,
  filter: EntryFilter = {},
): Promise<Page<Listed<List>>> {
  return pageOf(can(actor, "setup.read") ? await finders[list](filter) : []);
}

/** `version` goes back to `saveEntry` with the changed entry. */
export async function getEntry<List extends SetupList>(
  actor: Actor,
  list: List,
  key: string,
): Promise<Result<Listed<List> & { version: string }>> {
  if (!can(actor, "setup.read")) return auditedRead(actor, { kind: list, reference: key }, fail("forbidden"));
  const [found] = await finders[list]({ key });
  return found ? ok({ ...found, version: versionOf(found.entry) }) : fail("not_found");
}

export type Names = Record<"organisations" | "programmes" | "providers", { code: string; name: string }[]>;

/** Everything that an entry can refer to, for a form's choices and for naming a code. */
export async function listNames(actor: Actor): Promise<Names> {
  if (!can(actor, "setup.read")) return { organisations: [], programmes: [], providers: [] };
  const namesIn = (table: typeof organisations | typeof programmes): Promise<Names["organisations"]> =>
    db().select({ code: table.code, name: table.name }).from(table).orderBy(table.name);
  return {
    organisations: await namesIn(organisations),
    programmes: await namesIn(programmes),
    providers: await listProviderNames(),
  };
}
