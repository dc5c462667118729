import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Card, Facts } from "@/components/page";
import { Timeline } from "@/components/timeline";
import { RecordLink } from "@/components/values";
import { batchSubject } from "@/lib/batches/find-batch";
import type { AuditAction } from "@/lib/core/audit/actions";
import { historyOf } from "@/lib/core/audit/queries";
import type { BatchView } from "./load";

function links(references: string[]): ReactNode {
  return references.map((reference) => (
    <p key={reference}>
      <RecordLink href={`/batches/${reference}`}>{reference}</RecordLink>
    </p>
  ));
}

export async function BatchHistory({ batch, details }: BatchView): Promise<ReactNode> {
  const t = await getTranslations();
  const rows = (await historyOf(batchSubject(batch.reference))).filter(({ action }) => action !== "batch.export");
  const moments = rows.map(({ at, action, actor, actorName }) => ({
    at,
    title: (
      <>
        {t(`actions.${action as AuditAction}`)}{" "}
        <span className="font-normal text-muted">
          {actor.startsWith("system:") ? t("batches.page.system") : t("batches.page.by", { name: actorName })}
        </span>
      </>
    ),
  }));
  const { retryOf, retries } = details;
  return (
    <Card title={t("batches.page.history")}>
      <Timeline moments={moments} timeZone={batch.programme.timeZone} />
      {(retryOf ?? retries[0]) && (
        <div className="border-t border-line pt-4">
          <Facts
            facts={[
              retryOf && { label: t("batches.page.retryOf"), value: links([retryOf]) },
              retries.length && {
                label: t("batches.page.retries"),
                value: links(retries.map(({ reference }) => reference)),
              },
            ]}
          />
        </div>
      )}
    </Card>
  );
}
