import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Card } from "@/components/page";
import { Timeline } from "@/components/timeline";
import { batchSubject } from "@/lib/batches/find-batch";
import type { AuditAction } from "@/lib/core/audit/actions";
import { historyOf } from "@/lib/core/audit/queries";
import type { BatchView } from "./load";

export async function BatchHistory({ batch }: BatchView): Promise<ReactNode> {
  const t = await getTranslations();
  const rows = (await historyOf(batchSubject(batch.reference))).filter(({ action }) => action !== "batch.export");
  const moments = rows.map(({ at, action, actor, actorName, change }) => ({
    at,
    detail: action === "batch.sendBack" && (JSON.parse(change ?? "{}") as { reason?: string }).reason,
    title: (
      <>
        {t(`actions.${action as AuditAction}`)}{" "}
        <span className="font-normal text-muted">
          {actor.startsWith("system:") ? t("batches.page.system") : t("batches.page.by", { name: actorName })}
        </span>
      </>
    ),
  }));
  return (
    <Card title={t("batches.page.history")}>
      <Timeline moments={moments} timeZone={batch.programme.timeZone} />
    </Card>
  );
}
