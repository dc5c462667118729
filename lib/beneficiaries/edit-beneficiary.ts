import { and, eq, sql } from "drizzle-orm";
import { z } from "zod";
import { only, type Tx } from "@/db/client";
import { beneficiaries } from "@/db/schema/beneficiaries";
import { programmes } from "@/db/schema/programmes";
import type { Actor } from "@/lib/core/access/actor";
import { checkAccount, hasLostDigits, protectAccount, type ProtectedAccount } from "@/lib/core/accounts";
import { differences } from "@/lib/core/audit/write";
import { code, line, parse } from "@/lib/core/parse";
import { fail, invalid, ok, type Fault, type Result } from "@/lib/core/result";
import { runOnce, type Trail } from "@/lib/core/run-once";
import { findProgramme } from "@/lib/programmes/find-programme";
import { listProviderNames } from "@/lib/providers/queries";
import { findBeneficiary, type Beneficiary } from "./find-beneficiary";
import { lockMapper, recordMapperChange, versionColumns } from "./mapper-changes";
import { beneficiaryColumns } from "./read-beneficiaries";

const details = {
  name: line(beneficiaryColumns.name.maxLength).nullable().optional(),
  provider: code.nullable().optional(),
  account: line(beneficiaryColumns.account.maxLength).nullable().optional(),
};

export const newBeneficiaryInput = z.strictObject({
  programme: code.optional(),
  payeeId: line(beneficiaryColumns.payee_id.maxLength).refine((id) => !hasLostDigits(id), "spreadsheet_exponent"),
  ...details,
});

/** What is left out stays as it is, and null clears it. `version` is the one that the editor was looking at. */
export const beneficiaryEditInput = z.strictObject({ version: z.int32(), ...details, active: z.boolean().optional() });

export interface SavedBeneficiary {
  id: number;
  version: number;
  warning?: Fault;
}

type Destination = Pick<Beneficiary, "providerId" | keyof ProtectedAccount>;
const noAccount = { encryptedAccount: null, accountHash: null, accountEnding: null };

async function destinationOf(
  tx: Tx,
  input: { provider?: string | null; account?: string | null },
  payee: { payeeId: string; country: string },
  before: Destination,
): Promise<Result<{ destination: Destination; warning?: Fault }>> {
  const known = await listProviderNames(tx);
  const provider = known.find(({ id, code }) =>
    input.provider === undefined ? id === before.providerId : code === input.provider,
  );
  if (input.provider && !provider) {
    return invalid("provider", "provider_unknown", { options: known.map(({ code }) => code).join(", ") });
  }
  const providerId = provider?.id ?? null;
  if (input.account === null) return ok({ destination: { providerId, ...noAccount } });
  if (input.account === undefined) {
    const { encryptedAccount, accountHash, accountEnding } = before;
    if (provider && providerId !== before.providerId && accountHash) return invalid("account", "account_needed");
    return ok({ destination: { providerId, encryptedAccount, accountHash, accountEnding } });
  }
  const checked = checkAccount(input.account, provider?.accountType ?? null, payee.country);
  if (!checked.ok) return invalid("account", checked.fault.code, checked.fault.params);
  return ok({
    destination: { providerId, ...protectAccount(checked.account, payee.payeeId) },
    warning: checked.warning,
  });
}

function describe(trail: Trail, before: Beneficiary | undefined, after: Beneficiary): void {
  const auditable = ({ payeeId, name, providerId, accountEnding, accountVersion, active }: Beneficiary): object => ({
    payeeId,
    name,
    providerId,
    accountEnding,
    accountVersion,
    active,
  });
  trail.subject = { kind: "beneficiary", reference: String(after.id) };
  trail.change = differences(before && auditable(before), auditable(after));
}

export function addBeneficiary(actor: Actor, input: unknown, requestKey?: string): Promise<Result<SavedBeneficiary>> {
  return runOnce({ actor, action: "beneficiary.add", input, requestKey }, async (tx, trail) => {
    const parsed = parse(newBeneficiaryInput, input);
    if (!parsed.ok) return parsed;
    const programme = await findProgramme(tx, actor, parsed.value.programme, "beneficiary.change");
    if (!programme.ok) return programme;
    const { organisationId, country } = programme.value;
    const { payeeId, name } = parsed.value;
    const routed = await destinationOf(tx, parsed.value, { payeeId, country }, { providerId: null, ...noAccount });
    if (!routed.ok) return routed;

    await lockMapper(tx, organisationId);
    const changeId = await recordMapperChange(tx, { organisationId, personId: actor.personId, actorName: actor.name });
    const first = { version: 1, changeId, accountVersion: 1, accountChangeId: changeId, active: true };
    const [added] = await tx
      .insert(beneficiaries)
      .values({ organisationId, payeeId, name, ...first, ...routed.value.destination })
      .onConflictDoNothing()
      .returning();
    if (!added) return fail("beneficiary_exists", { payeeId });
    describe(trail, undefined, added);
    return ok({ id: added.id, version: 1, warning: routed.value.warning });
  });
}

/** Local phone spellings need a country. An organisation with programmes in several must write +country. */
async function countryOf(tx: Tx, organisationId: number): Promise<string> {
  const countries = await tx
    .selectDistinct({ code: programmes.country })
    .from(programmes)
    .where(eq(programmes.organisationId, organisationId));
  return countries.map(({ code }) => code).join("/");
}

/** Edits, deactivates or reactivates. The version that it replaces goes into the history. */
export function editBeneficiary(actor: Actor, id: number, input: unknown): Promise<Result<SavedBeneficiary>> {
  const parsed = parse(beneficiaryEditInput, input);
  const active = parsed.ok ? parsed.value.active : undefined;
  const action =
    active === undefined ? "beneficiary.edit" : active ? "beneficiary.reactivate" : "beneficiary.deactivate";
  return runOnce({ actor, action, subject: { kind: "beneficiary", reference: String(id) } }, async (tx, trail) => {
    const found = await findBeneficiary(tx, actor, id, "beneficiary.change");
    if (!found.ok) return found;
    if (!parsed.ok) return parsed;
    const { organisationId, payeeId } = found.value;
    await lockMapper(tx, organisationId);
    const isSeenVersion = and(eq(beneficiaries.id, id), eq(beneficiaries.version, parsed.value.version));
    const [before] = await tx.select().from(beneficiaries).where(isSeenVersion);
    if (!before) return fail("beneficiary_changed");
    const routed = await destinationOf(
      tx,
      parsed.value,
      { payeeId, country: await countryOf(tx, organisationId) },
      before,
    );
    if (!routed.ok) return routed;
    const { destination, warning } = routed.value;
    const { name = before.name } = parsed.value;

    const moved =
      destination.providerId !== before.providerId ||
      destination.accountHash?.toString("hex") !== before.accountHash?.toString("hex");
    if (!moved && name === before.name && (active ?? before.active) === before.active) {
      return ok({ id, version: before.version });
    }
    const changeId = await recordMapperChange(tx, { organisationId, personId: actor.personId, actorName: actor.name });
    await tx.execute(sql`insert into beneficiary_history (beneficiary_id, ${versionColumns})
                         select id, ${versionColumns} from beneficiaries where id = ${id}`);
    const account = moved
      ? { ...destination, accountVersion: before.accountVersion + 1, accountChangeId: changeId }
      : {};
    const after = only(
      await tx
        .update(beneficiaries)
        .set({ version: before.version + 1, changeId, name, active, ...account })
        .where(isSeenVersion)
        .returning(),
    );
    describe(trail, before, after);
    return ok({ id, version: after.version, warning });
  });
}
