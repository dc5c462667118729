import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Card } from "@/components/page";
import { Timeline, type Moment } from "@/components/timeline";
import type { AuditRow } from "@/lib/core/audit/write";
import type { DeskSlice } from "@/lib/desk/queries";
import type { RecordedResults } from "@/lib/desk/record-results";

const steps = ["take", "download", "preview", "report"] as const;

/** What one `slice.report` row recorded. */
export function ReportSummary({ row }: { row: AuditRow }): ReactNode {
  return useTranslations("desk")("summary", { ...(JSON.parse(row.change ?? "{}") as RecordedResults) });
}

export function ListHistory({ list, history }: { list: DeskSlice; history: AuditRow[] }): ReactNode {
  const t = useTranslations("desk.history");
  const { order, slice, payer, status, timeZone } = list;
  const moments: Moment[] = [{ at: order.createdAt, title: t("arrived", { payer }) }];
  for (const row of history) {
    const step = steps.find((name) => row.action === `slice.${name}`);
    // Pressing Accept on a list that a colleague has just accepted changes nothing.
    if (!step || (step === "take" && !row.change)) continue;
    const detail =
      step === "report" ? (
        <ReportSummary row={row} />
      ) : (
        step === "preview" && (JSON.parse(row.change ?? "{}") as { file?: string }).file
      );
    moments.push({ at: row.at, title: t(step, { name: row.actorName }), detail });
  }
  if (status === "cancelled" && slice.doneAt) moments.push({ at: slice.doneAt, title: t("cancelled") });
  return (
    <Card title={t("title")}>
      <Timeline moments={moments} timeZone={timeZone} />
    </Card>
  );
}
