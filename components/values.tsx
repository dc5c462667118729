import { useFormatter, useLocale, useTranslations } from "next-intl";
import Link from "next/link";
import type { ReactNode } from "react";
import { formatMoney } from "@/lib/core/money";

/** `minor` may be the string that SQL gives for a bigint. */
export function Money({ minor, currency }: { minor: bigint | string; currency: string }): ReactNode {
  return <span className="whitespace-nowrap tabular-nums">{formatMoney(BigInt(minor), currency, useLocale())}</span>;
}

export function Count({ value }: { value: number }): ReactNode {
  return <span className="tabular-nums">{useFormatter().number(value)}</span>;
}

export const timeFormat = {
  day: "numeric",
  month: "short",
  year: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  timeZoneName: "short",
} as const;

/** Give the programme's zone where there is one. The zone is always named. */
export function Time({ at, timeZone }: { at: Date | string; timeZone?: string }): ReactNode {
  const date = new Date(at);
  return <time dateTime={date.toISOString()}>{useFormatter().dateTime(date, { ...timeFormat, timeZone })}</time>;
}

export function MaskedAccount({ ending }: { ending: string | null }): ReactNode {
  const t = useTranslations("ui");
  if (ending === null) return <span className="text-muted">{t("none")}</span>;
  return (
    <span className="reference whitespace-nowrap">
      <span aria-hidden>••••{ending}</span>
      <span className="sr-only">{t("accountEnding", { ending })}</span>
    </span>
  );
}

/** A reference or id that leads to its record. Not fetched ahead, as a list may hold dozens. */
export function RecordLink({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link href={href} prefetch={false} className="link reference md:whitespace-nowrap">
      {children}
    </Link>
  );
}

/** A second, quieter line under a value. */
export function Aside({ children }: { children: ReactNode }): ReactNode {
  return children ? <span className="block text-sm font-normal text-muted">{children}</span> : null;
}
