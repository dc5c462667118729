import { and, eq, gt, like, sql, type SQL } from "drizzle-orm";
import { db, only } from "@/db/client";
import { beneficiaries } from "@/db/schema/beneficiaries";
import { organisations } from "@/db/schema/programmes";
import type { Actor } from "@/lib/core/access/actor";
import { canInOrganisation } from "@/lib/core/access/permissions";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { searchable } from "@/lib/core/parse";
import { ok, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { listProviderNames, type ProviderName } from "@/lib/providers/queries";
import { findBeneficiary, type Beneficiary } from "./find-beneficiary";

export type Organisation = typeof organisations.$inferSelect;

/** Why someone cannot be paid. */
export type Obstacle = "inactive" | "no_provider_or_account" | "no_provider" | "no_account";

/** A beneficiary as a page may show them: of the account, only its ending. */
export interface BeneficiaryView extends Pick<
  Beneficiary,
  "id" | "payeeId" | "name" | "active" | "version" | "accountEnding"
> {
  organisation: Organisation;
  provider: ProviderName | undefined;
  /** Undefined when they can be paid. */
  obstacle: Obstacle | undefined;
}

function obstacleOf({ active, providerId, accountHash }: Beneficiary): Obstacle | undefined {
  if (!active) return "inactive";
  if (providerId === null) return accountHash ? "no_provider" : "no_provider_or_account";
  return accountHash ? undefined : "no_account";
}

function viewOf(found: Beneficiary, organisation: Organisation, providers: ProviderName[]): BeneficiaryView {
  const { id, payeeId, name, active, version, accountEnding, providerId } = found;
  const provider = providers.find((known) => known.id === providerId);
  return { id, payeeId, name, active, version, accountEnding, organisation, provider, obstacle: obstacleOf(found) };
}

/** The organisations whose beneficiaries the actor may see. */
export async function readableOrganisations(actor: Actor): Promise<Organisation[]> {
  const all = await db().select().from(organisations).orderBy(organisations.id);
  return all.filter(({ id }) => canInOrganisation(actor, "beneficiary.read", id));
}

export interface BeneficiaryDetails extends BeneficiaryView {
  /** Whether another beneficiary of the organisation has the same account. */
  sharesAccount: boolean;
  mayChange: boolean;
}

export async function getBeneficiary(actor: Actor, id: number): Promise<Result<BeneficiaryDetails>> {
  const subject = { kind: "beneficiary", reference: String(id) };
  const found = await auditedRead(actor, subject, await findBeneficiary(db(), actor, id, "beneficiary.read"));
  if (!found.ok) return found;
  const { organisationId } = found.value;
  const [organisation, providers, holders] = await Promise.all([
    db().select().from(organisations).where(eq(organisations.id, organisationId)).then(only),
    listProviderNames(),
    db().select({ id: beneficiaries.id }).from(beneficiaries).where(hasAccountOf(found.value)).limit(2),
  ]);
  return ok({
    ...viewOf(found.value, organisation, providers),
    sharesAccount: holders.length > 1,
    mayChange: canInOrganisation(actor, "beneficiary.change", organisationId),
  });
}

function hasAccountOf(holder: Beneficiary | undefined): SQL | undefined {
  return holder?.accountHash
    ? and(eq(beneficiaries.accountHash, holder.accountHash), eq(beneficiaries.organisationId, holder.organisationId))
    : sql`false`;
}

export interface BeneficiarySearch {
  /** The start of a payee id, or the starts of words in a name. */
  text?: string;
  /** An organisation's code. */
  organisation?: string;
  /** A provider's code. */
  provider?: string;
  unpayable?: boolean;
  /** Only those with the same account as the beneficiary of this id. */
  sameAccountAs?: number;
  /** The id of the last beneficiary on the page before. */
  after?: number;
}

// Spelt as the partial index is, or the planner would not use it.
const isUnpayable = sql`(not active or provider_id is null or account_hash is null)`;

/** How many rows are tried in order before a name counts as rare. */
const nearbyRows = 2000;

function firstRows(where: SQL | undefined): Promise<Beneficiary[]> {
  return db()
    .select()
    .from(beneficiaries)
    .where(where)
    .orderBy(beneficiaries.payeeId)
    .limit(pageSize + 1);
}

/**
 * The ids of the first page of those with such a name. A common name is met at once by reading in order, and a rare one
 * through the index of words. The planner cannot tell which it has, and either mistake reads every row.
 */
async function idsByName(text: string, where: SQL | undefined): Promise<SQL> {
  const prefixes = text.split(/\s+/).map((word) => `'${word.replace(/['\\]/g, " ")} ':*`);
  const matches = sql`to_tsvector('simple', name) @@ to_tsquery('simple', ${prefixes.join(" & ")})`;
  const page = sql`order by payee_id limit ${pageSize + 1}`;
  const nearby = sql`select id from (select id, payee_id, name from beneficiaries where ${where}
                                     order by payee_id limit ${nearbyRows}) nearby where ${matches} ${page}`;
  if ((await db().execute(nearby)).length > pageSize) return nearby;
  return sql`select id from (select * from beneficiaries where ${matches} offset 0) beneficiaries where ${where} ${page}`;
}

async function matching(text: string, where: SQL | undefined): Promise<Beneficiary[]> {
  if (!text) return firstRows(where);
  const byId = [...new Set([text, text.toUpperCase()])].map((spelling) => {
    const starts = like(beneficiaries.payeeId, `${spelling.replace(/[\\%_]/g, "\\$&")}%`);
    return sql`(select id from beneficiaries where ${and(where, starts)} order by payee_id limit ${pageSize + 1})`;
  });
  const ids = sql.join([...byId, sql`(${await idsByName(text, where)})`], sql` union all `);
  return firstRows(sql`id = any(array(${ids}))`);
}

/** In order of organisation, then payee id. */
export async function searchBeneficiaries(
  actor: Actor,
  search: BeneficiarySearch = {},
): Promise<Page<BeneficiaryView>> {
  async function named(id: number | undefined): Promise<Beneficiary | undefined> {
    const found = id === undefined ? undefined : await findBeneficiary(db(), actor, id, "beneficiary.read");
    return found?.ok ? found.value : undefined;
  }
  const [readable, providers, last, holder] = await Promise.all([
    readableOrganisations(actor),
    listProviderNames(),
    named(search.after),
    named(search.sameAccountAs),
  ]);
  const providerId = providers.find(({ code }) => code === search.provider)?.id ?? 0;
  const text = searchable(search.text ?? "").toWellFormed();

  const found: BeneficiaryView[] = [];
  // One organisation at a time, so that each page is a short run of the index on organisation and payee id.
  for (const organisation of readable) {
    if (found.length > pageSize) break;
    if ((search.organisation ?? organisation.code) !== organisation.code) continue;
    if (last && organisation.id < last.organisationId) continue;
    const where = and(
      eq(beneficiaries.organisationId, organisation.id),
      last?.organisationId === organisation.id ? gt(beneficiaries.payeeId, last.payeeId) : undefined,
      search.provider ? eq(beneficiaries.providerId, providerId) : undefined,
      search.unpayable ? isUnpayable : undefined,
      search.sameAccountAs === undefined ? undefined : hasAccountOf(holder),
    );
    found.push(...(await matching(text, where)).map((row) => viewOf(row, organisation, providers)));
  }
  return pageOf(found);
}
