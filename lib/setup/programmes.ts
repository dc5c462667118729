import { and, eq, isNull, sql } from "drizzle-orm";
import { z } from "zod";
import { only, query, type Tx } from "@/db/client";
import { batches } from "@/db/schema/batches";
import { organisations, periods, programmes } from "@/db/schema/programmes";
import { isCountry } from "@/lib/core/accounts";
import { toDecimal } from "@/lib/core/money";
import { amountText, code, line, parse, parseAmountField } from "@/lib/core/parse";
import { invalid, ok } from "@/lib/core/result";
import type { Programme } from "@/lib/programmes/find-programme";
import { approvalsAsEntry, approvalsEntry, currencyCode, readApprovals } from "./amounts";
import { idByCode, type Put } from "./item";

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return true;
  } catch {
    return false;
  }
}

/** The country's zone if it has only one, and otherwise UTC. */
function timeZoneOf(country: string): string {
  // Node 20 has the getter, and later versions the method.
  const locale: Intl.Locale & { timeZones?: string[]; getTimeZones?(): string[] | undefined } = new Intl.Locale(
    `und-${country}`,
  );
  const [zone, another] = locale.getTimeZones?.() ?? locale.timeZones ?? [];
  return zone && !another ? zone : "UTC";
}

const programmeEntry = z.strictObject({
  code,
  name: line(200),
  organisation: code,
  currency: currencyCode,
  country: line(20).toUpperCase().refine(isCountry, "country_unknown"),
  timeZone: line(100).refine(isTimeZone, "time_zone_unknown").optional(),
  period: z.enum(periods).optional(),
  severalPerCycle: z.boolean().optional(),
  combinePayments: z.boolean().optional(),
  approvals: approvalsEntry.optional(),
  ceiling: amountText.nullable().optional(),
  precheckAccounts: z.boolean().optional(),
  pauseAbovePercent: z.int().min(1).max(100).optional(),
  pauseAfterOutcomes: z.int().min(1).max(1_000_000).optional(),
});
export type ProgrammeEntry = Required<z.output<typeof programmeEntry>>;

export function programmeAsEntry(programme: Programme, organisation: string): ProgrammeEntry {
  const { code, name, currency, country, timeZone, period, ceilingMinor } = programme;
  return {
    code,
    name,
    organisation,
    currency,
    country,
    timeZone,
    period,
    severalPerCycle: programme.severalPerCycle,
    combinePayments: programme.combinePayments,
    approvals: approvalsAsEntry(programme),
    ceiling: ceilingMinor === null ? null : toDecimal(ceilingMinor, currency),
    precheckAccounts: programme.precheckAccounts,
    pauseAbovePercent: programme.pauseAbovePercent,
    pauseAfterOutcomes: programme.pauseAfterOutcomes,
  };
}

async function isInUse(tx: Tx, id: number): Promise<boolean> {
  const used = sql`select exists (select from ledger_accounts where programme_id = ${id})
                       or exists (select from cycles where programme_id = ${id}) as used`;
  return only(await query<{ used: boolean }>(tx, used)).used;
}

async function hasUnfinishedBatch(tx: Tx, id: number): Promise<boolean> {
  return (await tx.$count(batches, and(eq(batches.programmeId, id), isNull(batches.finishedAt)))) > 0;
}

export const putProgramme: Put = async (tx, input) => {
  const parsed = parse(programmeEntry, input);
  if (!parsed.ok) return parsed;
  const { organisation, approvals, ceiling, ...entry } = parsed.value;
  const organisationId = await idByCode(tx, organisations, "organisation", organisation);
  if (!organisationId.ok) return organisationId;
  const [found] = await tx
    .select({ programme: programmes, organisation: organisations.code })
    .from(programmes)
    .innerJoin(organisations, eq(organisations.id, programmes.organisationId))
    .where(eq(programmes.code, entry.code))
    .for("update", { of: programmes });
  const before = found && programmeAsEntry(found.programme, found.organisation);

  // Stored amounts, cycles and payees would all change their meaning.
  const altered = (["organisation", "currency", "period"] as const).find(
    (field) => before && (parsed.value[field] ?? before[field]) !== before[field],
  );
  if (found && altered && (await isInUse(tx, found.programme.id))) return invalid(altered, "fixed_once_used");

  const several = entry.severalPerCycle ?? before?.severalPerCycle ?? false;
  // Each payment is marked for the entitlement index when it is checked. The lock above keeps new batches out meanwhile.
  if (found && several !== found.programme.severalPerCycle && (await hasUnfinishedBatch(tx, found.programme.id))) {
    return invalid("severalPerCycle", "fixed_while_unfinished");
  }
  if (!several && (entry.combinePayments ?? before?.combinePayments)) {
    return invalid("combinePayments", "combine_needs_several");
  }

  // Amounts that are left out are read again, as a new currency may have other decimals.
  const thresholds = readApprovals(approvals ?? before?.approvals ?? [], entry.currency);
  if (!thresholds.ok) return thresholds;
  const ceilingText = ceiling === undefined ? before?.ceiling : ceiling;
  const ceilingMinor = ceilingText ? parseAmountField("ceiling", ceilingText, entry.currency) : ok(null);
  if (!ceilingMinor.ok) return ceilingMinor;

  const values = {
    ...entry,
    approvalThresholds: thresholds.value,
    ceilingMinor: ceilingMinor.value,
    organisationId: organisationId.value,
    timeZone: entry.timeZone ?? before?.timeZone ?? timeZoneOf(entry.country),
  };
  const saved = only(
    await tx.insert(programmes).values(values).onConflictDoUpdate({ target: programmes.code, set: values }).returning(),
  );
  return ok({ key: entry.code, before, after: programmeAsEntry(saved, organisation) });
};
