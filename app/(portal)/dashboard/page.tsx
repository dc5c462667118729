import { getLocale, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission, shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Filters } from "@/components/list-controls";
import { Card, Empty, PageHeader, Stats } from "@/components/page";
import { Count } from "@/components/values";
import { formatMoney } from "@/lib/core/money";
import type { CycleOutcome } from "@/lib/reports/cycle-totals";
import { byCurrency, getDashboard } from "@/lib/reports/dashboard";
import { CycleCard } from "./cycle-card";
import { FundsCard } from "./funds-card";
import { ProvidersCard } from "./providers-card";

export const generateMetadata = titled((t) => t("dashboard.title"));

export default async function DashboardPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("programme.read");
  const { programme } = await queryOf(props);
  const { programmes, funds, series, providers } = shown(await getDashboard(actor, programme));
  const t = await getTranslations("dashboard");

  if (funds.length === 0) {
    return (
      <>
        <PageHeader title={t("title")} />
        <Card>
          <Empty title={t("empty")}>{t("emptyHint")}</Empty>
        </Card>
      </>
    );
  }

  const locale = await getLocale();
  const money = (figure: "paidMinor" | "heldMinor" | "availableMinor"): ReactNode => (
    <span className="flex flex-col text-lg/7">
      {byCurrency(funds.map((each) => ({ currency: each.programme.currency, minor: each[figure] }))).map((amount) => (
        // An ordinary space, so that billions drop below their currency and stay inside the card.
        <span key={amount.currency}>
          {formatMoney(amount.minor, amount.currency, locale).replace(/(?<=[A-Z])\s/, " ")}
        </span>
      ))}
    </span>
  );
  const count = (outcome: CycleOutcome): number =>
    series.flatMap(({ cycles }) => cycles).reduce((total, cycle) => total + cycle[outcome].count, 0);
  const options = programmes.map(({ code, name }) => ({ value: code, label: name }));

  return (
    <>
      <PageHeader
        title={t("title")}
        caption={t("caption", { count: funds.length, name: funds[0]?.programme.name ?? "" })}
        actions={
          programmes.length > 1 && (
            <div className="[&_form]:border-0 [&_form]:p-0 [&_form>div]:basis-auto">
              <Filters
                path="/dashboard"
                query={{ programme }}
                filters={[{ name: "programme", label: t("programme"), options }]}
              />
            </div>
          )
        }
      />
      <Stats
        stats={[
          { label: t("stats.paid"), value: money("paidMinor"), note: t("stats.paidNote", { count: count("paid") }) },
          { label: t("stats.held"), value: money("heldMinor"), note: t("stats.heldNote", { count: count("waiting") }) },
          { label: t("stats.available"), value: money("availableMinor"), note: t("stats.availableNote") },
          { label: t("stats.failed"), value: <Count value={count("failed")} />, note: t("stats.failedNote") },
        ]}
      />
      <div className="flex flex-wrap items-start gap-6 empty:hidden">
        {series.map((each) => (
          // Charts share a row, until one is opened to show its table.
          <div key={each.currency + each.period} className="min-w-0 flex-1 basis-112 has-open:basis-full">
            <CycleCard series={each} programme={programme} />
          </div>
        ))}
      </div>
      {series.length === 0 && (
        <Card>
          <Empty title={t("cycles.empty")}>{t("cycles.emptyHint")}</Empty>
        </Card>
      )}
      <div className="grid gap-6 xl:grid-cols-2">
        <FundsCard funds={funds} />
        <ProvidersCard providers={providers} />
      </div>
    </>
  );
}
