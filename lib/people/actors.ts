import { eq } from "drizzle-orm";
import { db, only } from "@/db/client";
import { clients, grants, people } from "@/db/schema/people";
import type { Actor } from "@/lib/core/access/actor";
import type { Origin } from "@/lib/core/access/origin";

/** Roles are read afresh for each request, so one that is taken away stops working at once. */
export async function personActor(personId: number, origin: Origin): Promise<Actor> {
  const rows = await db()
    .select({ name: people.name, grant: grants })
    .from(people)
    .leftJoin(grants, eq(grants.personId, people.id))
    .where(eq(people.id, personId))
    .orderBy(grants.id);
  return {
    kind: "person",
    key: `person:${personId}`,
    name: only(rows).name,
    personId,
    clientId: null,
    grants: rows.flatMap(({ grant }) => grant ?? []),
    origin,
  };
}

export async function clientActor(clientId: number, issuedBy: number | null, origin: Origin): Promise<Actor> {
  const { code, organisationId, programmeIds } = only(
    await db().select().from(clients).where(eq(clients.id, clientId)),
  );
  return {
    kind: "client",
    key: `client:${clientId}`,
    name: code,
    personId: issuedBy,
    clientId,
    grants: [{ role: "client", organisationId, providerId: null, programmeIds }],
    origin,
  };
}

/** Someone who has not shown who they are. They can do nothing, but their attempts are audited. */
export function strangerActor(origin: Origin): Actor {
  return { kind: "system", key: "stranger", name: "unknown", personId: null, clientId: null, grants: [], origin };
}
