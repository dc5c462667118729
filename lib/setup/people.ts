import { and, eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { only, type Executor, type Tx } from "@/db/client";
import { clients, grants, people, roles, type Role } from "@/db/schema/people";
import { organisations } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import { code, line, parse } from "@/lib/core/parse";
import { invalid, ok, type Result } from "@/lib/core/result";
import { peopleIssuer } from "@/lib/core/settings";
import { idByCode, type Put } from "./item";

const scopes = ["organisation", "provider", "merchant"] as const;

/** What each role is limited to. Null is the whole installation. */
export const roleScopes: Record<Role, (typeof scopes)[number] | null> = {
  admin: null,
  auditor: null,
  treasurer: "organisation",
  payer: "organisation",
  approver: "organisation",
  collector: "organisation",
  clerk: "provider",
  merchant: "merchant",
};

export const roleEntry = z.strictObject({
  role: z.enum(roles),
  organisation: code.optional(),
  provider: code.optional(),
  merchant: code.optional(),
});
export type RoleEntry = z.output<typeof roleEntry>;

const personEntry = z.strictObject({
  subject: line(255),
  name: line(200),
  email: z.email().max(200).nullable().optional(),
  /** Replaces the person's roles. */
  roles: z.array(roleEntry).max(200).optional(),
});
export type PersonEntry = Required<z.output<typeof personEntry>>;

export async function peopleAsEntries(
  executor: Executor,
  found: (typeof people.$inferSelect)[],
): Promise<PersonEntry[]> {
  const held = await executor
    .select({
      personId: grants.personId,
      role: grants.role,
      organisation: organisations.code,
      provider: providers.code,
    })
    .from(grants)
    .leftJoin(organisations, eq(organisations.id, grants.organisationId))
    .leftJoin(providers, eq(providers.id, grants.providerId))
    .where(
      inArray(
        grants.personId,
        found.map(({ id }) => id),
      ),
    )
    .orderBy(grants.role, organisations.code, providers.code);
  return found.map(({ id, subject, name, email }) => ({
    subject,
    name,
    email,
    roles: held
      .filter(({ personId }) => personId === id)
      .map(({ role, organisation, provider }) => ({
        role,
        organisation: organisation ?? undefined,
        provider: provider ?? undefined,
      })),
  }));
}

async function grantRole(tx: Tx, personId: number, entry: RoleEntry, path: string): Promise<Result<null>> {
  const { role } = entry;
  const scope = roleScopes[role];
  const stray = scopes.find((other) => other !== scope && entry[other] !== undefined);
  if (stray) return invalid(`${path}.${stray}`, "scope_not_allowed", { role, scope: stray });
  const scopeCode = scope && entry[scope];
  if (scope && !scopeCode) return invalid(`${path}.${scope}`, "scope_needed", { role, scope });
  if (scope === "merchant") return ok(null);

  const id = scopeCode
    ? await idByCode(tx, scope === "provider" ? providers : organisations, `${path}.${scope}`, scopeCode)
    : ok(null);
  if (!id.ok) return id;
  const limit = scope === "provider" ? { providerId: id.value } : { organisationId: id.value };
  await tx
    .insert(grants)
    .values({ personId, role, ...limit })
    .onConflictDoNothing();
  return ok(null);
}

export const putPerson: Put = async (tx, input) => {
  const parsed = parse(personEntry, input);
  if (!parsed.ok) return parsed;
  const { roles: wanted, ...entry } = parsed.value;
  if (await tx.$count(clients, eq(clients.code, entry.subject))) {
    return invalid("subject", "code_shared", { code: entry.subject });
  }
  const issuer = peopleIssuer();
  const existing = await tx
    .select()
    .from(people)
    .where(and(eq(people.issuer, issuer), eq(people.subject, entry.subject)));
  const [before] = await peopleAsEntries(tx, existing);
  const saved = await tx
    .insert(people)
    .values({ ...entry, issuer })
    .onConflictDoUpdate({ target: [people.issuer, people.subject], set: entry })
    .returning();

  if (wanted) await tx.delete(grants).where(eq(grants.personId, only(saved).id));
  for (const [at, role] of (wanted ?? []).entries()) {
    const granted = await grantRole(tx, only(saved).id, role, `roles.${at}`);
    if (!granted.ok) return granted;
  }
  return ok({ key: entry.subject, before, after: only(await peopleAsEntries(tx, saved)) });
};
