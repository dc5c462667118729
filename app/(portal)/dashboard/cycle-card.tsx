import { useFormatter, useLocale, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { ColumnChart } from "@/components/charts/column-chart";
import { Key, type Fill } from "@/components/charts/fills";
import { hrefWith } from "@/components/list-controls";
import { Card } from "@/components/page";
import { Table } from "@/components/table";
import { Aside, Money, RecordLink } from "@/components/values";
import { sum, toDecimal } from "@/lib/core/money";
import { cycleOutcomes, type CycleOutcome, type CycleSeries, type CycleTotals } from "@/lib/reports/cycle-totals";

const fills: Record<CycleOutcome, Fill> = { paid: "solid", waiting: "striped", failed: "outlined" };
const cyclesShown = 12;

export function CycleCard({ series, programme }: { series: CycleSeries; programme?: string }): ReactNode {
  const t = useTranslations("dashboard.cycles");
  const format = useFormatter();
  const compact = new Intl.NumberFormat(useLocale(), { notation: "compact", maximumSignificantDigits: 3 });
  const { currency, period } = series;
  const cycles = series.cycles.slice(-cyclesShown);
  const title = t("title", { period, currency });
  const nameOf = (label: string): string =>
    /^\d{4}-\d\d$/.test(label)
      ? format.dateTime(new Date(label), { month: "short", year: "numeric" })
      : label.split("-").reverse().join(" ");

  const columns = cycles.map((cycle) => {
    const parts = cycleOutcomes.map((outcome) => ({ fill: fills[outcome], size: cycle[outcome].totalMinor }));
    return {
      parts,
      total: compact.format(toDecimal(sum(parts.map(({ size }) => size)), currency) as Intl.StringNumericLiteral),
      label: nameOf(cycle.label),
      note: cycle.failed.count > 0 && t("failedNote", { count: compact.format(cycle.failed.count) }),
    };
  });
  const figures = (outcome: CycleOutcome) => ({
    header: t(outcome),
    figure: true,
    cell: (cycle: CycleTotals) => (
      <>
        <Money minor={cycle[outcome].totalMinor} currency={currency} />
        <Aside>{t("payments", { count: cycle[outcome].count })}</Aside>
      </>
    ),
  });

  return (
    <Card flush title={title}>
      <p aria-hidden className="flex flex-wrap gap-x-4 px-4 pt-3 md:px-5">
        {cycleOutcomes.map((outcome) => (
          <Key key={outcome} fill={fills[outcome]}>
            {t(outcome)}
          </Key>
        ))}
      </p>
      <div className="px-2 pt-1 md:px-5">
        <ColumnChart columns={columns} />
      </div>
      <details>
        <summary className="link px-4 py-2.5 text-sm md:px-5">
          {t("showFigures")} <span className="sr-only">{title}</span>
        </summary>
        <p className="px-4 pb-2 text-sm text-muted md:px-5">{t("howCounted")}</p>
        <Table
          caption={title}
          rows={cycles}
          columns={[
            {
              header: t("cycle"),
              cell: ({ label }) => (
                <RecordLink href={hrefWith("/batches", { programme, cycle: label })}>{label}</RecordLink>
              ),
            },
            ...cycleOutcomes.map(figures),
          ]}
        />
      </details>
    </Card>
  );
}
