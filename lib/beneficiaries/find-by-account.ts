import { and, inArray } from "drizzle-orm";
import { z } from "zod";
import { beneficiaries } from "@/db/schema/beneficiaries";
import { accountTypes } from "@/db/schema/providers";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { accountHash, checkAccount } from "@/lib/core/accounts";
import { line, parse } from "@/lib/core/parse";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { programmesWhere } from "@/lib/programmes/find-programme";
import { readableOrganisations } from "./queries";
import { beneficiaryColumns } from "./read-beneficiaries";

const accountInput = z.strictObject({ account: line(beneficiaryColumns.account.maxLength) });

/**
 * The id of the first beneficiary who has this whole account, in any spelling that an import would accept.
 * Every try is audited, without the number, as enough tries would uncover a masked account.
 */
export async function findByAccount(actor: Actor, input: unknown): Promise<Result<{ id: number }>> {
  const organisationIds = (await readableOrganisations(actor)).map(({ id }) => id);
  return runOnce({ actor, action: "beneficiary.find" }, async (tx, trail) => {
    if (!can(actor, "beneficiary.read")) return fail("forbidden");
    const parsed = parse(accountInput, input);
    if (!parsed.ok) return parsed;
    const countries = new Set((await programmesWhere(actor, "beneficiary.read", tx)).map(({ country }) => country));
    const hashes = [...countries]
      .flatMap((country) => accountTypes.map((type) => checkAccount(parsed.value.account, type, country)))
      .flatMap((checked) => (checked.ok ? [accountHash(checked.account)] : []));
    const [found] = await tx
      .select({ id: beneficiaries.id })
      .from(beneficiaries)
      .where(and(inArray(beneficiaries.accountHash, hashes), inArray(beneficiaries.organisationId, organisationIds)))
      .orderBy(beneficiaries.accountHash)
      .limit(1);
    if (!found) return fail("beneficiary_not_found");
    trail.subject = { kind: "beneficiary", reference: String(found.id) };
    return ok(found);
  });
}
