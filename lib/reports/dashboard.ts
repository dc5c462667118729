import { inArray, sql } from "drizzle-orm";
import { arrayOf, db, query, type Tx } from "@/db/client";
import { ledgerAccounts, type AccountKind } from "@/db/schema/ledger";
import type { Actor } from "@/lib/core/access/actor";
import { sum } from "@/lib/core/money";
import { ok, type Result } from "@/lib/core/result";
import { programmesWhere, type Programme } from "@/lib/programmes/find-programme";
import { getProgramme } from "@/lib/programmes/queries";
import { listProviderNames } from "@/lib/providers/queries";
import { cycleSeries, type CycleSeries } from "./cycle-totals";

export interface Funds {
  programme: Programme;
  fundedMinor: bigint;
  /** What reached payees, and the fees for it. */
  paidMinor: bigint;
  heldMinor: bigint;
  availableMinor: bigint;
  /** The part of `paidMinor` that was paid after being reported as failed, and has not been taken from the funds. */
  suspenseMinor: bigint;
}

export interface Amount {
  currency: string;
  minor: bigint;
}

/** Counts attempts, so a failure stays on the provider's record after its retry is paid. */
export interface ProviderRecord {
  name: string;
  paid: number;
  failed: number;
  amounts: Amount[];
}

export interface Dashboard {
  /** Every programme that the actor may see, whatever the filter. */
  programmes: Programme[];
  funds: Funds[];
  series: CycleSeries[];
  providers: ProviderRecord[];
}

type Account = typeof ledgerAccounts.$inferSelect;

/** One total for each currency. */
export function byCurrency(amounts: Amount[]): Amount[] {
  return [...new Set(amounts.map(({ currency }) => currency))].sort().map((currency) => ({
    currency,
    minor: sum(amounts.filter((amount) => amount.currency === currency).map(({ minor }) => minor)),
  }));
}

function fundsOf(programme: Programme, accounts: Account[]): Funds {
  const own = accounts.filter(({ programmeId }) => programmeId === programme.id);
  const of = (kind: AccountKind): bigint =>
    sum(own.filter((account) => account.kind === kind).map(({ balanceMinor }) => balanceMinor));
  return {
    programme,
    fundedMinor: -of("treasury"),
    paidMinor: of("paid") + of("fees"),
    heldMinor: of("held"),
    availableMinor: of("available"),
    suspenseMinor: -of("suspense"),
  };
}

async function providerRecords(tx: Tx, programmeIds: number[], accounts: Account[]): Promise<ProviderRecord[]> {
  const names = await listProviderNames(tx);
  const counts = await query<{ id: number; paid: number; failed: number }>(
    tx,
    sql`select s.provider_id as id, sum(s.paid_count)::float8 as paid, sum(s.failed_count)::float8 as failed
        from slices s join payout_orders o on o.id = s.order_id
        where o.programme_id = any(${arrayOf(programmeIds, "int")})
        group by 1 having sum(s.paid_count + s.failed_count) > 0 order by paid desc, id`,
  );
  return counts.map(({ id, paid, failed }) => ({
    name: names.find((provider) => provider.id === id)?.name ?? "",
    paid,
    failed,
    amounts: byCurrency(
      accounts
        .filter(({ kind, providerId }) => kind === "paid" && providerId === id)
        .map(({ currency, balanceMinor }) => ({ currency, minor: balanceMinor })),
    ),
  }));
}

/** Reads stored counters only, and from one snapshot, so that the charts agree while payments are being made. */
export async function getDashboard(actor: Actor, programmeCode?: string): Promise<Result<Dashboard>> {
  const chosen = programmeCode === undefined ? undefined : await getProgramme(actor, programmeCode);
  if (chosen && !chosen.ok) return chosen;
  const programmes = await programmesWhere(actor, "programme.read");
  const shown = programmes.filter(({ id }) => !chosen || id === chosen.value.id);
  const ids = shown.map(({ id }) => id);
  return db().transaction(
    async (tx) => {
      const accounts = await tx.select().from(ledgerAccounts).where(inArray(ledgerAccounts.programmeId, ids));
      return ok({
        programmes,
        funds: shown.map((programme) => fundsOf(programme, accounts)),
        series: await cycleSeries(tx, ids),
        providers: await providerRecords(tx, ids, accounts),
      });
    },
    { isolationLevel: "repeatable read", accessMode: "read only" },
  );
}
