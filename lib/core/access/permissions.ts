import { and, eq, inArray, or, sql, type SQL } from "drizzle-orm";
import { programmes } from "@/db/schema/programmes";
import type { Actor, Grant } from "./actor";

const everyoneInOrganisation = ["admin", "auditor", "treasurer", "payer", "approver", "collector", "client"] as const;

/** Who may do what. A grant counts only within its own organisation or provider. */
const permissions = {
  "setup.read": ["admin", "auditor"],
  "setup.change": ["admin"],
  "audit.read": ["auditor"],
  "programme.read": everyoneInOrganisation,
  "programme.fund": ["treasurer"],
  "beneficiary.read": ["auditor", "payer", "approver", "client"],
  "beneficiary.change": ["payer", "client"],
  "batch.prepare": ["payer", "client"],
  "batch.approve": ["approver"],
  "batch.stop": ["payer", "approver", "client"],
  "exception.propose": ["payer", "approver"],
  "exception.confirm": ["approver"],
  "operations.read": ["admin", "auditor"],
  "operations.rerun": ["admin"],
  "desk.work": ["clerk"],
} as const satisfies Record<string, readonly Grant["role"][]>;

export type Permission = keyof typeof permissions;

function grantsFor(actor: Actor, permission: Permission): Grant[] {
  const allowed: readonly string[] = permissions[permission];
  return actor.grants.filter(({ role }) => allowed.includes(role));
}

function isEverywhere(grant: Grant): boolean {
  return grant.role === "admin" || grant.role === "auditor";
}

/** Whether the actor has the permission anywhere at all. Enough for a menu, never for a record. */
export function can(actor: Actor, permission: Permission): boolean {
  return grantsFor(actor, permission).length > 0;
}

export function canInOrganisation(actor: Actor, permission: Permission, organisationId: number): boolean {
  return grantsFor(actor, permission).some((grant) => isEverywhere(grant) || grant.organisationId === organisationId);
}

export function canInProgramme(
  actor: Actor,
  permission: Permission,
  programme: { id: number; organisationId: number },
): boolean {
  return grantsFor(actor, permission).some(
    (grant) =>
      isEverywhere(grant) ||
      (grant.organisationId === programme.organisationId && (grant.programmeIds?.includes(programme.id) ?? true)),
  );
}

/** A condition on `programmes` that keeps those where the actor has the permission. */
export function programmeScope(actor: Actor, permission: Permission): SQL {
  const conditions = grantsFor(actor, permission).map((grant) =>
    isEverywhere(grant)
      ? sql`true`
      : and(
          eq(programmes.organisationId, grant.organisationId ?? 0),
          grant.programmeIds && inArray(programmes.id, grant.programmeIds),
        ),
  );
  return or(...conditions) ?? sql`false`;
}

export function providerIdsOf(actor: Actor, permission: Permission): number[] {
  return grantsFor(actor, permission).flatMap(({ providerId }) => providerId ?? []);
}
