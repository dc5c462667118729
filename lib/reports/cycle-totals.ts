import { sql, type SQL } from "drizzle-orm";
import { arrayOf, query, type Executor } from "@/db/client";
import type { Period } from "@/db/schema/programmes";

export const cycleOutcomes = ["paid", "waiting", "failed"] as const;
export type CycleOutcome = (typeof cycleOutcomes)[number];

/** A payment counts once, by its latest attempt: a failure that was retried is `waiting` or `paid`, not `failed`. */
export type CycleTotals = { label: string } & Record<CycleOutcome, { count: number; totalMinor: bigint }>;

/** Cycles that can share an axis, oldest first. */
export interface CycleSeries {
  currency: string;
  period: Period;
  cycles: CycleTotals[];
}

type Row = Omit<CycleSeries, "cycles"> & { label: string } & Record<`${CycleOutcome}_${"count" | "minor"}`, string>;

/** One chain of retries, in counts or in money. A retry takes over the failures that it carries, unless it is cancelled. */
function chainTotals(unit: "count" | "minor"): SQL {
  const all = unit === "count" ? "count" : "total_minor";
  const [paid, failed, cancelled] = [`paid_${unit}`, `(failed_${unit} + returned_${unit})`, `cancelled_${unit}`];
  // The floor is for a failure that turns out to have been paid while its retry is still live.
  return sql.raw(`
    sum(${paid}) as paid_${unit}, sum(${all} - ${paid} - ${failed} - ${cancelled}) as waiting_${unit},
    greatest(0, sum(${failed} - case when retry_of_id is null then 0 else ${all} - ${cancelled} end)) as failed_${unit}`);
}

/** What became of the approved batches of these programmes. The caller has checked that the actor may see them. */
export async function cycleSeries(executor: Executor, programmeIds: number[]): Promise<CycleSeries[]> {
  const rows = await query<Row>(
    executor,
    sql`select p.currency, p.period, c.label,
               sum(paid_count) as paid_count, sum(waiting_count) as waiting_count, sum(failed_count) as failed_count,
               sum(paid_minor) as paid_minor, sum(waiting_minor) as waiting_minor, sum(failed_minor) as failed_minor
        from (select cycle_id, ${chainTotals("count")}, ${chainTotals("minor")} from batches
              where programme_id = any(${arrayOf(programmeIds, "int")}) and approved_at is not null and cancelled_count < count
              group by cycle_id, coalesce(origin_id, id)) chains
        join cycles c on c.id = chains.cycle_id join programmes p on p.id = c.programme_id
        group by 1, 2, 3 order by 1, 2, 3`,
  );
  const series = new Map<string, CycleSeries>();
  for (const { currency, period, label, ...row } of rows) {
    const of = (outcome: CycleOutcome): CycleTotals[CycleOutcome] => ({
      count: Number(row[`${outcome}_count`]),
      totalMinor: BigInt(row[`${outcome}_minor`]),
    });
    const found = series.get(currency + period) ?? { currency, period, cycles: [] };
    found.cycles.push({ label, paid: of("paid"), waiting: of("waiting"), failed: of("failed") });
    series.set(currency + period, found);
  }
  return [...series.values()];
}
