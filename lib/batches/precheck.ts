import { inArray, sql } from "drizzle-orm";
import { db, query, transact, type Executor, type Tx } from "@/db/client";
import { accountChecks } from "@/db/schema/beneficiaries";
import { providers } from "@/db/schema/providers";
import { revealAccount, typeOfAccount } from "@/lib/core/accounts";
import { enqueue, type Jobs } from "@/lib/core/jobs";
import { railSettingsOf, type Provider } from "@/lib/providers/rail-settings";
import { railFor } from "@/lib/rails";
import type { Rail } from "@/lib/rails/rail";
import { batchById, lockBatchById, type Batch } from "./find-batch";
import { restartCheck } from "./start-check";

// A batch that is otherwise sound stays in `checking` while its accounts are asked about, then is checked once more.

type Job = Jobs["batch.precheck"];

const pageSize = 500;
const callsAtOnce = 10;
/** A provider that is down must not hold a large batch for days. */
const silencesBeforeGivingUp = 20;

interface Payee {
  row: number;
  beneficiaryId: string;
  providerId: number;
  accountVersion: number;
  payeeId: string;
  encryptedAccount: Buffer;
}

type Askable = Map<number, { provider: Provider; rail: Rail }>;

async function askableProviders(executor: Executor): Promise<Askable> {
  const found = (await executor.select().from(providers)).flatMap((provider) => {
    const rail = railFor(railSettingsOf(provider));
    return rail?.isAccountOpen ? [[provider.id, { provider, rail }] as const] : [];
  });
  return new Map(found);
}

export async function needsPrecheck(tx: Tx, batch: Batch, providerIds: number[]): Promise<boolean> {
  if (!batch.programme.precheckAccounts || batch.uncheckedAccounts !== null) return false;
  const askable = await askableProviders(tx);
  return providerIds.some((id) => askable.has(id));
}

export function startPrecheck(tx: Tx, batchId: number, revision: number): Promise<void> {
  return enqueue(tx, "batch.precheck", [{ data: { batchId, revision, afterRow: 0, unanswered: 0, silences: {} } }]);
}

async function ask(
  payees: Payee[],
  askable: Askable,
  silences: Job["silences"],
): Promise<Map<number, typeof accountChecks.$inferInsert>> {
  const answers = new Map<number, typeof accountChecks.$inferInsert>();
  const waiting = payees.values();
  async function caller(): Promise<void> {
    for (const { beneficiaryId, accountVersion, providerId, payeeId, encryptedAccount } of waiting) {
      const route = askable.get(providerId);
      if (!route || (silences[providerId] ?? 0) >= silencesBeforeGivingUp) continue;
      const account = revealAccount(encryptedAccount, payeeId);
      const open = await route.rail.isAccountOpen?.({
        account,
        accountType: route.provider.accountType ?? typeOfAccount(account),
      });
      silences[providerId] = open === undefined ? (silences[providerId] ?? 0) + 1 : 0;
      if (open !== undefined) {
        answers.set(Number(beneficiaryId), { beneficiaryId: Number(beneficiaryId), accountVersion, open });
      }
    }
  }
  await Promise.all(Array.from({ length: callsAtOnce }, caller));
  return answers;
}

const isCurrent = (batch: Batch, job: Job): boolean => batch.state === "checking" && batch.revision === job.revision;

/** Asks about one page of accounts, outside any transaction, and queues the next. */
export async function precheckAccounts(job: Job): Promise<void> {
  if (!isCurrent(await batchById(db(), job.batchId), job)) return;
  const askable = await askableProviders(db());
  const payees = await query<Payee>(
    db(),
    sql`select p.row, p.beneficiary_id as "beneficiaryId", b.*
        from payments p, lateral (
          select provider_id as "providerId", account_version as "accountVersion", payee_id as "payeeId",
                 encrypted_account as "encryptedAccount"
          from beneficiaries where id = p.beneficiary_id offset 0) b
        where p.batch_id = ${job.batchId} and p.row > ${job.afterRow} and p.joined_row is null
          and b."providerId" in ${[0, ...askable.keys()]} and b."encryptedAccount" is not null
        order by p.row limit ${pageSize}`,
  );
  const silences = { ...job.silences };
  const answers = await ask(payees, askable, silences);
  const unanswered = job.unanswered + payees.filter(({ beneficiaryId }) => !answers.has(Number(beneficiaryId))).length;

  await transact(async (tx) => {
    const batch = await lockBatchById(tx, job.batchId);
    if (!isCurrent(batch, job)) return;
    await tx.delete(accountChecks).where(
      inArray(
        accountChecks.beneficiaryId,
        payees.map(({ beneficiaryId }) => Number(beneficiaryId)),
      ),
    );
    if (answers.size > 0) {
      await tx
        .insert(accountChecks)
        .values([...answers.values()])
        .onConflictDoNothing();
    }
    const last = payees[pageSize - 1];
    if (last) await enqueue(tx, "batch.precheck", [{ data: { ...job, afterRow: last.row, unanswered, silences } }]);
    else await restartCheck(tx, batch, { uncheckedAccounts: unanswered });
  });
}
