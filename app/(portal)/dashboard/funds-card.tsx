import { useLocale, useTranslations } from "next-intl";
import Link from "next/link";
import type { ReactNode } from "react";
import { Bar } from "@/components/charts/bar";
import { Key } from "@/components/charts/fills";
import { Card } from "@/components/page";
import { Money } from "@/components/values";
import { formatMoney } from "@/lib/core/money";
import type { Funds } from "@/lib/reports/dashboard";

function ProgrammeFunds({ funds }: { funds: Funds }): ReactNode {
  const t = useTranslations("dashboard.funds");
  const locale = useLocale();
  const { code, name, currency } = funds.programme;
  const parts = [
    { label: t("paid"), fill: "solid", size: funds.paidMinor },
    { label: t("held"), fill: "striped", size: funds.heldMinor },
    { label: t("available"), fill: "hollow", size: funds.availableMinor },
  ] as const;
  return (
    <div className="space-y-2">
      <div className="flex flex-wrap items-baseline justify-between gap-x-4">
        <h3 className="min-w-0">
          <Link href={`/programmes/${code}`} prefetch={false} className="link">
            {name}
          </Link>
        </h3>
        <p className="text-sm text-muted tabular-nums">
          {t("funded", { amount: formatMoney(funds.fundedMinor, currency, locale) })}
        </p>
      </div>
      <Bar parts={[...parts]} whole={funds.fundedMinor + funds.suspenseMinor} />
      <dl className="flex-wrap gap-x-4 text-sm sm:flex">
        {parts.map(({ label, fill, size }) => (
          <div key={fill} className="flex flex-1 justify-between gap-x-4 sm:block">
            <dt>
              <Key fill={fill}>{label}</Key>
            </dt>
            <dd>
              <Money minor={size} currency={currency} />
            </dd>
          </div>
        ))}
      </dl>
      {funds.suspenseMinor !== 0n && (
        <p className="text-sm text-warn">
          {t("suspense", { amount: formatMoney(funds.suspenseMinor, currency, locale) })}
        </p>
      )}
    </div>
  );
}

export function FundsCard({ funds }: { funds: Funds[] }): ReactNode {
  const t = useTranslations("dashboard.funds");
  return (
    <Card title={t("title")}>
      <div className="space-y-5">
        {funds.map((each) => (
          <ProgrammeFunds key={each.programme.id} funds={each} />
        ))}
      </div>
    </Card>
  );
}
