import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { Card, Empty } from "@/components/page";
import type { Batch } from "@/lib/batches/find-batch";
import { listBatches, listRetriable } from "@/lib/batches/queries";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { BatchTable } from "../batches/batch-table";

function queue(title: string, batches: Batch[], empty?: ReactNode, actions?: ReactNode): ReactNode {
  if (batches.length === 0 && !empty) return null;
  return (
    <Card title={title} actions={actions} flush>
      <BatchTable batches={batches} caption={title} empty={empty} />
    </Card>
  );
}

export async function BatchQueues({ actor }: { actor: Actor }): Promise<ReactNode> {
  const t = await getTranslations("home");
  const [awaiting, toFix, toRetry, open] = await Promise.all([
    listBatches(actor, { permission: "batch.approve", states: ["awaiting_approval"], oldestFirst: true }),
    listBatches(actor, { permission: "batch.prepare", states: ["needs_fixing"], oldestFirst: true }),
    listRetriable(actor),
    listBatches(actor, { states: ["checking", "needs_fixing", "awaiting_approval", "scheduled", "paying", "paused"] }),
  ]);
  const toApprove = awaiting.items.filter(({ editorIds }) => !editorIds.includes(actor.personId ?? 0));
  const listed = new Set([...toApprove, ...toFix.items].map(({ id }) => id));
  const all = (
    <Link href="/batches" prefetch={false} className="link">
      {t("allBatches")}
    </Link>
  );
  return (
    <>
      {can(actor, "batch.approve") && queue(t("toApprove"), toApprove, <Empty title={t("nothingToApprove")} />)}
      {queue(t("toFix"), toFix.items)}
      {queue(
        t("underWay"),
        open.items.filter(({ id }) => !listed.has(id)),
        <Empty title={t("nothingUnderWay")}>{t("nothingUnderWayHelp")}</Empty>,
        all,
      )}
      {queue(t("toRetry"), toRetry)}
    </>
  );
}
