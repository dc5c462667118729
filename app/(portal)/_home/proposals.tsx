import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Card } from "@/components/page";
import { Table } from "@/components/table";
import { RecordLink } from "@/components/values";
import type { Actor } from "@/lib/core/access/actor";
import { listExceptionsToConfirm } from "@/lib/core/exceptions";

export async function Proposals({ actor }: { actor: Actor }): Promise<ReactNode> {
  const { items } = await listExceptionsToConfirm(actor);
  if (items.length === 0) return null;
  const t = await getTranslations("exceptions");
  return (
    <Card title={t("toConfirm")} flush>
      <Table
        caption={t("toConfirm")}
        rows={items}
        columns={[
          {
            header: t("reference"),
            cell: ({ id, subject }) => <RecordLink href={`/exceptions/${id}`}>{subject}</RecordLink>,
          },
          { header: t("one"), cell: ({ kind }) => t(`kinds.${kind}.title`) },
          { header: t("programme"), cell: ({ programme }) => programme },
          { header: t("proposal.by"), cell: ({ proposedBy }) => proposedBy },
        ]}
      />
    </Card>
  );
}
