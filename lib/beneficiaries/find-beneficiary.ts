import { eq } from "drizzle-orm";
import type { Executor } from "@/db/client";
import { beneficiaries } from "@/db/schema/beneficiaries";
import type { Actor } from "@/lib/core/access/actor";
import { canInOrganisation, type Permission } from "@/lib/core/access/permissions";
import { fail, ok, type Result } from "@/lib/core/result";

export type Beneficiary = typeof beneficiaries.$inferSelect;

export async function findBeneficiary(
  executor: Executor,
  actor: Actor,
  id: number,
  permission: Permission,
): Promise<Result<Beneficiary>> {
  const [found] = Number.isSafeInteger(id)
    ? await executor.select().from(beneficiaries).where(eq(beneficiaries.id, id))
    : [];
  if (!found || !canInOrganisation(actor, "programme.read", found.organisationId)) return fail("beneficiary_not_found");
  return canInOrganisation(actor, permission, found.organisationId) ? ok(found) : fail("forbidden");
}
