import type { getTranslations } from "next-intl/server";
import { formatMoney, parseAmount } from "@/lib/core/money";
import type { ProgrammeEntry } from "@/lib/setup/programmes";
import type { ProviderEntry } from "@/lib/setup/providers";

/** The translator for every namespace, and the reader's locale. */
export interface Reader {
  words: Awaited<ReturnType<typeof getTranslations<never>>>;
  locale: string;
}

/** A saved amount is either positive or zero. */
function minorOf(amount: string, currency: string): bigint {
  const minor = parseAmount(amount, currency);
  return typeof minor === "bigint" ? minor : 0n;
}

export function ceilingInWords({ words, locale }: Reader, { ceiling, currency }: ProgrammeEntry): string[] {
  return [ceiling ? formatMoney(minorOf(ceiling, currency), currency, locale) : words("setup.rules.noLimit")];
}

/** A batch needs the most approvers of any threshold that it reaches, so one that adds nobody is left unsaid. */
export function approvalsInWords({ words, locale }: Reader, { approvals, currency }: ProgrammeEntry): string[] {
  const steps = approvals.map(({ from, approvers }) => ({ minor: minorOf(from, currency), approvers }));
  let needed = steps.find(({ minor }) => minor === 0n)?.approvers ?? 1;
  const lines = [words("setup.rules.approvers", { approvers: needed })];
  for (const { minor, approvers } of steps) {
    if (approvers <= needed) continue;
    needed = approvers;
    lines.push(words("setup.rules.approversFrom", { approvers, amount: formatMoney(minor, currency, locale) }));
  }
  return lines;
}

export function feesInWords({ words, locale }: Reader, { fees }: ProviderEntry): string[] {
  return fees.map(({ currency, fixed, percent }) =>
    words("setup.rules.fee", { fixed: formatMoney(minorOf(fixed, currency), currency, locale), percent }),
  );
}
