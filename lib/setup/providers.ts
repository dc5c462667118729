import { and, eq, ne } from "drizzle-orm";
import { z } from "zod";
import { only } from "@/db/client";
import { slices } from "@/db/schema/payouts";
import { accountTypes, providers } from "@/db/schema/providers";
import { code, line, parse } from "@/lib/core/parse";
import { invalid, ok, type Result } from "@/lib/core/result";
import { isSandbox } from "@/lib/core/settings";
import { encryptRailSettings, railSettingsOf, visibleRailSettings, type Provider } from "@/lib/providers/rail-settings";
import { railSettings, secretRailSettings, type RailSettings } from "@/lib/rails";
import { feesAsEntry, feesEntry, readFees } from "./amounts";
import type { Put } from "./item";

const providerEntry = z.strictObject({
  code,
  name: line(200),
  rail: z.record(z.string(), z.unknown()),
  accountType: z.enum(accountTypes).nullable().optional(),
  sliceSize: z.int().min(1).max(20_000).optional(),
  paymentsPerMinute: z.int().min(1).max(1_000_000).nullable().optional(),
  fees: feesEntry.optional(),
  payInInstructions: z
    .string()
    .trim()
    .max(2000)
    .regex(/^[^\0]*$/, "control_characters")
    .nullable()
    .optional(),
});
export type ProviderEntry = Required<z.output<typeof providerEntry>> & { rail: Pick<RailSettings, "kind"> };

/** Without the rail's secrets. */
export function providerAsEntry(provider: Provider): ProviderEntry {
  const { code, name, accountType, sliceSize, paymentsPerMinute, payInInstructions } = provider;
  const rail = { ...visibleRailSettings(railSettingsOf(provider)), kind: provider.rail };
  return {
    code,
    name,
    rail,
    accountType,
    sliceSize,
    paymentsPerMinute,
    fees: feesAsEntry(provider.fees),
    payInInstructions,
  };
}

const addresses = ["url", "tokenUrl"];

function isSafeAddress(address: string): boolean {
  const { protocol, hostname } = new URL(address);
  return protocol === "https:" || isSandbox() || ["127.0.0.1", "localhost", "[::1]"].includes(hostname);
}

function checkRail(given: Record<string, unknown>, stored: Record<string, unknown> | undefined): Result<RailSettings> {
  // Secrets that are left out are kept, but never for a new address: that would hand them to whoever answers there.
  const samePlace = stored && ["kind", ...addresses].every((name) => (given[name] ?? undefined) === stored[name]);
  const kept = samePlace
    ? Object.entries(stored).filter(([name]) => name === "account" || secretRailSettings.includes(name))
    : [];
  const rail = Object.fromEntries([
    ...kept.filter(([name]) => given[name] !== null),
    ...Object.entries(given).filter(([, value]) => value != null),
  ]);
  const parsed = parse(z.object({ rail: railSettings }), { rail });
  if (!parsed.ok) return parsed;
  const unsafe = addresses.find((name) => typeof rail[name] === "string" && !isSafeAddress(rail[name]));
  return unsafe ? invalid(`rail.${unsafe}`, "url_format") : ok(parsed.value.rail);
}

function routeOf(settings: RailSettings): string {
  return JSON.stringify("url" in settings ? [settings.url, settings.account, settings.username] : null);
}

export const putProvider: Put = async (tx, input) => {
  const parsed = parse(providerEntry, input);
  if (!parsed.ok) return parsed;
  const entry = parsed.value;
  const fees = entry.fees && readFees(entry.fees);
  if (fees && !fees.ok) return fees;
  const [existing] = await tx.select().from(providers).where(eq(providers.code, entry.code)).for("no key update");
  const stored = existing && railSettingsOf(existing);
  const checked = checkRail(entry.rail, stored);
  if (!checked.ok) return checked;
  const rail = checked.value;
  if (existing && existing.rail !== rail.kind) {
    const unfinished = await tx.$count(slices, and(eq(slices.providerId, existing.id), ne(slices.state, "done")));
    if (unfinished > 0) return invalid("rail.kind", "rail_in_use");
  }

  const values = {
    ...entry,
    fees: fees?.value,
    rail: rail.kind,
    railSettings: encryptRailSettings(entry.code, rail),
    routeVersion: (existing?.routeVersion ?? 0) + (stored && routeOf(stored) === routeOf(rail) ? 0 : 1),
  };
  const accountType = entry.accountType === undefined && rail.kind === "mobile-money" ? "phone" : entry.accountType;
  const saved = only(
    await tx
      .insert(providers)
      .values({ ...values, accountType })
      .onConflictDoUpdate({ target: providers.code, set: values })
      .returning(),
  );
  const railChanged = stored && JSON.stringify(stored) !== JSON.stringify(rail) ? { railChanged: true } : {};
  return ok({
    key: entry.code,
    before: existing && providerAsEntry(existing),
    after: { ...providerAsEntry(saved), ...railChanged },
  });
};
