import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import type { RailPayout, RailSlice } from "@/lib/rails/rail";
import { readCredits, startMobileMoney, type Credit } from "@/sandbox/providers/mobile-money";

export function providerFolder(): string {
  const dataDir = mkdtempSync(join(tmpdir(), "annona-mobile-money-"));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  return dataDir;
}

/** A simulated provider that stops when the test ends. */
export async function startProvider(dataDir = providerFolder()) {
  const provider = await startMobileMoney({ dataDir });
  onTestFinished(provider.stop);
  return { ...provider, dataDir, credits: () => creditsIn(dataDir) };
}

export async function creditsIn(dataDir: string): Promise<Credit[]> {
  const credits: Credit[] = [];
  for await (const credit of readCredits(dataDir)) credits.push(credit);
  return credits;
}

/** Phone numbers that the simulated provider pays. */
export function wallets(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `+2547${String(index).padStart(7, "0")}1`);
}

/** KES 75.00 to each account, under the references P-1, P-2 and so on. `payouts` records its calls. */
export function sliceTo(accounts: string[], changes: Partial<RailPayout> = {}): RailSlice {
  const payouts = accounts.map((account, index): RailPayout => {
    const reference = `P-${index + 1}`;
    return { reference, account, accountType: "phone", amountMinor: 7500n, narration: null, ...changes };
  });
  const slice = { reference: randomUUID(), title: "Sample batch", currency: "KES", count: payouts.length };
  return { ...slice, handle: {}, payouts: vi.fn(async () => payouts) };
}
