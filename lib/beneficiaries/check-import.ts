import { and, eq, sql, type SQL } from "drizzle-orm";
import { db, only, query, transact, type CopyValue, type Tx } from "@/db/client";
import { planJoins, refreshStatistics } from "@/db/planning";
import { beneficiaryImports } from "@/db/schema/beneficiaries";
import { programmes } from "@/db/schema/programmes";
import { systemActor } from "@/lib/core/access/actor";
import { protectAccount } from "@/lib/core/accounts";
import { audit } from "@/lib/core/audit/write";
import type { Jobs } from "@/lib/core/jobs";
import { saveProblems, saveProblemsFrom, stagedFaults } from "@/lib/core/problems";
import { faultsJson, stageFile } from "@/lib/core/staging";
import type { Problem } from "@/lib/core/tables/problem";
import type { Programme } from "@/lib/programmes/find-programme";
import { readingChoices } from "@/lib/programmes/readings";
import { listProviderNames } from "@/lib/providers/queries";
import { lockMapper, recordMapperChange, versionColumns } from "./mapper-changes";
import { readBeneficiaries, type BeneficiaryRow } from "./read-beneficiaries";

type Import = typeof beneficiaryImports.$inferSelect;
type Verdict = Partial<Import> & Pick<Import, "status">;

function stagedValues({ row, payeeId, provider, account, name, faults, warnings }: BeneficiaryRow): CopyValue[] {
  const kept = account ? protectAccount(account, payeeId) : undefined;
  return [
    row,
    provider?.id ?? null,
    payeeId || null,
    name || null,
    kept?.encryptedAccount ?? null,
    kept?.accountHash ?? null,
    kept?.accountEnding ?? null,
    faultsJson(faults),
    faultsJson(warnings),
  ];
}

/** The rows that differ from the beneficiary they name. An empty cell keeps what is there. */
async function findChanges(tx: Tx, organisationId: number, fence: SQL): Promise<void> {
  await tx.execute(sql`
    create temp table changes on commit drop as
    select * from (
      select s.*, b.id, b.account_hash is not null as had_account, b.provider_id as old_provider_id,
             s.provider_id is not null and s.provider_id is distinct from b.provider_id as new_provider,
             s.account_hash is not null and s.account_hash is distinct from b.account_hash as new_account,
             s.name is not null and s.name is distinct from b.name as new_name
      from staged s,
           lateral (select * from beneficiaries where organisation_id = ${organisationId} and payee_id = s.payee_id ${fence}) b
      where s.faults is null) compared
    where new_provider or new_account or new_name`);
  await tx.execute(sql`analyze changes`);
}

const problemQueries = [
  stagedFaults("staged"),
  sql`select s.row, 'payee_id', 'payee_repeated', jsonb_build_object('payeeId', payee_id, 'firstRow', first)
      from (select payee_id, min(row) as first from staged group by 1 having count(*) > 1) repeated
      join staged s using (payee_id) where s.row > first`,
  // Half of a new destination would pair one provider with another's account.
  sql`select row, 'account', 'account_needed', '{}'::jsonb from changes where new_provider and account_hash is null and had_account`,
  sql`select row, 'provider', 'provider_needed', '{}'::jsonb from changes
      where new_account and provider_id is null and old_provider_id is not null`,
];

async function applyRows(
  tx: Tx,
  organisationId: number,
  changeId: number,
  fence: SQL,
): Promise<{ added: number; changed: number }> {
  await tx.execute(sql`
    insert into beneficiary_history (beneficiary_id, ${versionColumns})
    select b.* from changes c, lateral (select id, ${versionColumns} from beneficiaries where id = c.id ${fence}) b`);
  const changed = await tx.execute(sql`
    update beneficiaries b
    set version = b.version + 1, change_id = ${changeId}, name = coalesce(c.name, b.name),
        account_version = b.account_version + (c.new_provider or c.new_account)::int,
        account_change_id = case when c.new_provider or c.new_account then ${changeId} else b.account_change_id end,
        provider_id = coalesce(c.provider_id, b.provider_id),
        encrypted_account = coalesce(c.encrypted_account, b.encrypted_account),
        account_hash = coalesce(c.account_hash, b.account_hash),
        account_ending = coalesce(c.account_ending, b.account_ending)
    from changes c where b.id = c.id`);
  const added = await tx.execute(sql`
    insert into beneficiaries (organisation_id, payee_id, ${versionColumns})
    select ${organisationId}, payee_id, 1, ${changeId}, 1, ${changeId}, provider_id, true, name,
           encrypted_account, account_hash, account_ending
    from staged s
    where not exists (select from beneficiaries where organisation_id = ${organisationId} and payee_id = s.payee_id ${fence})
    order by row`);
  return { added: added.count, changed: changed.count };
}

async function judge(tx: Tx, upload: Import, { organisationId, country }: Programme): Promise<Verdict> {
  await tx.execute(sql`
    create temp table staged (row int, provider_id int, payee_id text, name text, encrypted_account bytea,
                              account_hash bytea, account_ending text, faults jsonb, warnings jsonb) on commit drop`);
  const providers = await listProviderNames(tx);
  const choices = await readingChoices(tx, upload.programmeId, "beneficiaries", upload.reading);
  const rowsRead = await stageFile(tx, {
    fileId: upload.fileId,
    read: (source) => readBeneficiaries(source, { country, providers }, choices),
    values: stagedValues,
    onProgress: (rowsRead) =>
      db().update(beneficiaryImports).set({ rowsRead }).where(eq(beneficiaryImports.id, upload.id)),
  });
  if (typeof rowsRead !== "number") return refused(tx, upload, rowsRead);

  await lockMapper(tx, organisationId);
  const fence = await planJoins(tx, rowsRead);
  await findChanges(tx, organisationId, fence);
  let problemCount = 0;
  for (const found of problemQueries) problemCount += await saveProblemsFrom(tx, upload.reference, found);
  if (problemCount > 0) return { status: "needs_fixing", rowsRead, problemCount };

  const { personId, actorName, reference } = upload;
  const changeId = await recordMapperChange(tx, { organisationId, personId, actorName, importReference: reference });
  const warningCount = await saveProblemsFrom(tx, reference, stagedFaults("staged", "warnings"));
  return { status: "done", rowsRead, warningCount, ...(await applyRows(tx, organisationId, changeId, fence)) };
}

async function refused(tx: Tx, upload: Import, problems: Problem[]): Promise<Verdict> {
  return { status: "needs_fixing", problemCount: await saveProblems(tx, upload.reference, problems) };
}

/** Gives an import that is still being checked its verdict, once. */
function conclude(
  importId: number,
  decide: (tx: Tx, upload: Import, programme: Programme) => Promise<Verdict>,
): Promise<Verdict | undefined> {
  return transact(async (tx) => {
    // Not a row lock, because progress is written to the row from outside this transaction.
    await query(tx, sql`select pg_advisory_xact_lock(hashtext('annona import'), ${importId}::int)`);
    const isOpen = and(eq(beneficiaryImports.id, importId), eq(beneficiaryImports.status, "checking"));
    const [upload] = await tx.select().from(beneficiaryImports).where(isOpen);
    if (!upload) return undefined;
    const programme = only(await tx.select().from(programmes).where(eq(programmes.id, upload.programmeId)));
    const verdict = await decide(tx, upload, programme);
    await tx
      .update(beneficiaryImports)
      .set({ ...verdict, checkedAt: new Date() })
      .where(isOpen);
    await audit(tx, systemActor("worker"), {
      action: "import.check",
      subject: { kind: "import", reference: upload.reference },
      change: verdict,
    });
    return verdict;
  });
}

/** Checks a beneficiary file and, only if every row is sound, applies it. */
export async function checkImport({ importId }: Jobs["import.check"]): Promise<void> {
  const verdict = await conclude(importId, judge);
  await refreshStatistics("beneficiaries", verdict?.added ?? 0);
}

/** After the last try, so that the import does not say "checking" for ever. */
export async function abandonImport({ importId }: Jobs["import.check"], reference: string): Promise<void> {
  await conclude(importId, (tx, upload) =>
    refused(tx, upload, [{ row: 0, column: null, code: "check_failed", params: { reference } }]),
  );
}
