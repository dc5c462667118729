import { sql, type SQL } from "drizzle-orm";
import { db, only, query } from "@/db/client";
import type { Role } from "@/db/schema/people";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { peopleIssuer } from "@/lib/core/settings";
import { setupLists, type SetupList } from "./apply-setup";

/** Someone who has not come back for this long is no longer waiting for a role. */
const waitingDays = 30;
const examplesShown = 5;

function holders(role: Role): SQL {
  return sql`select g.* from grants g join people on people.id = g.person_id
             where g.role = ${role} and issuer = ${peopleIssuer()}`;
}

function programmesWithout(role: Role): SQL {
  return sql`select code as key, name from programmes p
             where not exists (select from (${holders(role)}) g where g.organisation_id = p.organisation_id)`;
}

/** Each check finds the records, as key and name, that lack something. */
const checks = {
  no_programme: {
    list: "organisations",
    find: () => sql`select code as key, name from organisations o
                    where not exists (select from programmes where organisation_id = o.id)`,
  },
  no_treasurer: { list: "programmes", find: () => programmesWithout("treasurer") },
  no_payer: { list: "programmes", find: () => programmesWithout("payer") },
  no_approver: { list: "programmes", find: () => programmesWithout("approver") },
  no_second_person: {
    list: "programmes",
    find: () => sql`select p.code as key, p.name from programmes p
                    join (${holders("payer")}) payer on payer.organisation_id = p.organisation_id
                    join (${holders("approver")}) approver on approver.organisation_id = p.organisation_id
                    group by p.id having bool_and(payer.person_id = approver.person_id)`,
  },
  too_few_approvers: {
    list: "programmes",
    // Where every payer is an approver too, one of the approvers will have prepared the batch.
    find: () => sql`select code as key, name from programmes p,
                      lateral (select array_agg(distinct person_id) as ids from (${holders("approver")}) g
                               where g.organisation_id = p.organisation_id) approvers,
                      lateral (select coalesce(bool_and(person_id = any(approvers.ids)), false)::int as preparers
                               from (${holders("payer")}) g where g.organisation_id = p.organisation_id) payers
                    where approvers.ids is not null and exists (
                      select from jsonb_to_recordset(p.approval_thresholds) threshold (approvers int)
                      where threshold.approvers > greatest(1, cardinality(approvers.ids) - payers.preparers))`,
  },
  no_clerk: {
    list: "providers",
    find: () => sql`select code as key, name from providers p
                    where rail = 'desk' and not exists (select from (${holders("clerk")}) g where g.provider_id = p.id)`,
  },
  no_role: {
    list: "people",
    find: () => sql`select id::text as key, name from people p
                    where issuer = ${peopleIssuer()} and last_signed_in_at > now() - make_interval(days => ${waitingDays})
                      and not exists (select from grants where person_id = p.id)`,
  },
  no_client_programme: {
    list: "clients",
    find: () => sql`select code as key, code as name from clients where cardinality(programme_ids) = 0`,
  },
  no_token: {
    list: "clients",
    find: () => sql`select code as key, code as name from clients c where not exists (
                      select from tokens
                      where client_id = c.id and revoked_at is null and coalesce(expires_at > now(), true))`,
  },
} as const satisfies Record<string, { list: SetupList; find(): SQL }>;
export type GapCode = keyof typeof checks;

export interface Gap {
  code: GapCode;
  count: number;
  /** The first few, by name. */
  examples: { key: string; name: string }[];
}

export interface SetupTask {
  list: SetupList;
  count: number;
  gaps: Gap[];
  state: "not_started" | "optional" | "needs_attention" | "done";
}

async function gapOf(code: GapCode): Promise<Gap> {
  const found = await query<{ key: string; name: string; count: number }>(
    db(),
    sql`select key, name, count(*) over ()::int from (${checks[code].find()}) found order by name limit ${examplesShown}`,
  );
  return { code, count: found[0]?.count ?? 0, examples: found.map(({ key, name }) => ({ key, name })) };
}

async function taskOf(list: SetupList): Promise<SetupTask> {
  const current = list === "people" ? sql`issuer = ${peopleIssuer()}` : sql`true`;
  const { count } = only(
    await query<{ count: number }>(db(), sql`select count(*)::int from ${sql.identifier(list)} where ${current}`),
  );
  if (count === 0) return { list, count, gaps: [], state: list === "clients" ? "optional" : "not_started" };
  const codes = (Object.keys(checks) as GapCode[]).filter((code) => checks[code].list === list);
  const gaps = (await Promise.all(codes.map(gapOf))).filter((gap) => gap.count > 0);
  return { list, count, gaps, state: gaps.length > 0 ? "needs_attention" : "done" };
}

/** What the installation has, and what it still lacks. Empty for anyone who may not see the set-up. */
export async function setupTasks(actor: Actor): Promise<SetupTask[]> {
  return can(actor, "setup.read") ? Promise.all(setupLists.map(taskOf)) : [];
}
