import { useFormatter, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Bar } from "@/components/charts/bar";
import { Card, Empty } from "@/components/page";
import { Money } from "@/components/values";
import type { ProviderRecord } from "@/lib/reports/dashboard";

export function ProvidersCard({ providers }: { providers: ProviderRecord[] }): ReactNode {
  const t = useTranslations("dashboard.providers");
  const format = useFormatter();
  const allPaid = providers.reduce((total, { paid }) => total + paid, 0);
  const percent = (share: number): string => format.number(share, { style: "percent", maximumFractionDigits: 1 });
  // Rounded down, so that 100% means that nothing failed.
  const successOf = (paid: number, failed: number): number => Math.floor((paid * 1000) / (paid + failed)) / 1000;
  return (
    <Card title={t("title")} actions={<span className="text-muted">{t("caption")}</span>}>
      {providers.length === 0 && <Empty title={t("empty")}>{t("emptyHint")}</Empty>}
      <div className="space-y-5">
        {providers.map(({ name, paid, failed, amounts }, at) => (
          <div key={at} className="space-y-2">
            <div className="flex flex-wrap items-baseline justify-between gap-x-4">
              <h3 className="min-w-0 font-medium">{name}</h3>
              <p className="text-sm text-muted">{t("share", { share: percent(paid / (allPaid || 1)) })}</p>
            </div>
            <Bar parts={[{ fill: "solid", size: BigInt(paid) }]} whole={BigInt(allPaid)} />
            <dl className="flex flex-wrap justify-between gap-x-4 text-sm">
              <div>
                <dt className="text-muted">{t("paid", { count: paid })}</dt>
                <dd className="flex flex-col">
                  {amounts.map((amount) => (
                    <Money key={amount.currency} {...amount} />
                  ))}
                </dd>
              </div>
              <div className="ms-auto text-end">
                <dt className="text-muted">{t("success")}</dt>
                <dd className="tabular-nums">{t("rate", { rate: percent(successOf(paid, failed)), failed })}</dd>
              </div>
            </dl>
          </div>
        ))}
      </div>
    </Card>
  );
}
