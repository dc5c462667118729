import { and, eq, inArray } from "drizzle-orm";
import { db } from "@/db/client";
import { grants, people, type Role } from "@/db/schema/people";
import { organisations } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import type { Actor } from "@/lib/core/access/actor";

export interface Profile {
  subject: string;
  roles: { role: Role; scope: string | null }[];
}

export async function profileOf(actor: Actor): Promise<Profile> {
  const rows = await db()
    .select({ subject: people.subject, role: grants.role, organisation: organisations.name, provider: providers.name })
    .from(people)
    .leftJoin(grants, eq(grants.personId, people.id))
    .leftJoin(organisations, eq(organisations.id, grants.organisationId))
    .leftJoin(providers, eq(providers.id, grants.providerId))
    .where(eq(people.id, actor.kind === "person" ? (actor.personId ?? 0) : 0))
    .orderBy(grants.id);
  return {
    subject: rows[0]?.subject ?? "",
    roles: rows.flatMap(({ role, organisation, provider }) => (role ? { role, scope: organisation ?? provider } : [])),
  };
}

/** Whom to ask for a role. Shown to anyone who has signed in. */
export function listAdministrators(): Promise<{ name: string; email: string | null }[]> {
  return db()
    .select({ name: people.name, email: people.email })
    .from(people)
    .innerJoin(grants, eq(grants.personId, people.id))
    .where(eq(grants.role, "admin"))
    .orderBy(people.name);
}

/** Those who hold a role in an organisation, for saying who can act. */
export function holdersOf(role: Role, organisationId: number): Promise<{ id: number; name: string }[]> {
  return db()
    .select({ id: people.id, name: people.name })
    .from(people)
    .innerJoin(grants, eq(grants.personId, people.id))
    .where(and(eq(grants.role, role), eq(grants.organisationId, organisationId)))
    .orderBy(people.name);
}

export async function namesOf(personIds: number[]): Promise<string[]> {
  const found = await db()
    .select({ name: people.name })
    .from(people)
    .where(inArray(people.id, personIds))
    .orderBy(people.name);
  return found.map(({ name }) => name);
}
