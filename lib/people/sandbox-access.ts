import { eq } from "drizzle-orm";
import { db } from "@/db/client";
import { clients, grants, people, tokens } from "@/db/schema/people";
import { organisations } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import { systemActor } from "@/lib/core/access/actor";
import { ok } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { isSandbox } from "@/lib/core/settings";
import { hashOf } from "./secrets";
import { insertToken } from "./tokens";

export interface DemoPerson {
  subject: string;
  name: string;
  roles: string[];
}

/** Those who have a role, for the demo identity provider's buttons. */
export async function demoPeople(): Promise<DemoPerson[]> {
  const rows = await db()
    .select({
      subject: people.subject,
      name: people.name,
      role: grants.role,
      organisation: organisations.name,
      provider: providers.name,
    })
    .from(people)
    .innerJoin(grants, eq(grants.personId, people.id))
    .leftJoin(organisations, eq(organisations.id, grants.organisationId))
    .leftJoin(providers, eq(providers.id, grants.providerId))
    .orderBy(people.id, grants.id);
  const bySubject = new Map<string, DemoPerson>();
  for (const { subject, name, role, organisation, provider } of rows) {
    const person = bySubject.get(subject) ?? { subject, name, roles: [] };
    person.roles.push([role, organisation ?? provider].filter(Boolean).join(", "));
    bySubject.set(subject, person);
  }
  return [...bySubject.values()];
}

/** A token for each person and client, keeping those of `previous` that still work. */
export async function sandboxTokens(previous: Record<string, string>): Promise<Record<string, string>> {
  if (!isSandbox()) throw new Error("Only a sandbox makes tokens for other people");
  const live = (await db().select().from(tokens)).filter(({ revokedAt }) => !revokedAt);
  const owners = [
    ...(await db().select().from(people)).map(({ id, subject }) => ({ name: subject, personId: id, clientId: null })),
    ...(await db().select().from(clients)).map(({ id, code }) => ({ name: code, personId: null, clientId: id })),
  ];
  const issued = new Map<string, string>();
  for (const { name, ...owner } of owners) {
    const kept = Object.hasOwn(previous, name) ? previous[name] : undefined;
    if (kept && live.some(({ hash }) => hash.equals(hashOf(kept)))) {
      issued.set(name, kept);
      continue;
    }
    await runOnce({ actor: systemActor("sandbox"), action: "token.issue" }, async (tx, trail) => {
      const { id, token } = await insertToken(tx, { ...owner, label: "Sandbox" });
      issued.set(name, token);
      trail.subject = { kind: "token", reference: String(id) };
      trail.change = { owner: name };
      return ok(null);
    });
  }
  return Object.fromEntries(issued);
}
