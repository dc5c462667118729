import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Card } from "@/components/page";
import { Table } from "@/components/table";
import { Aside, Count, Money } from "@/components/values";
import type { BatchView } from "./load";

export function Shares({ batch, details, money }: BatchView): ReactNode {
  const t = useTranslations("batches");
  return (
    <Card title={t("page.byProvider")} flush>
      <Table
        caption={t("page.byProvider")}
        rows={details.shares}
        columns={[
          {
            header: t("fields.provider"),
            cell: ({ provider, unsent, unconfirmed }) => (
              <>
                {provider.name}
                <Aside>{unsent > 0 && t("page.shareUnsent", { count: unsent, rail: provider.rail })}</Aside>
                <Aside>{unconfirmed > 0 && t("page.shareUnconfirmed", { count: unconfirmed })}</Aside>
                <Aside>{batch.approvedAt && unsent + unconfirmed === 0 && t("page.shareDone")}</Aside>
              </>
            ),
          },
          { header: t("fields.payments"), figure: true, cell: ({ count }) => <Count value={count} /> },
          {
            header: t("fields.total"),
            figure: true,
            cell: ({ totalMinor, feeMinor }) => (
              <>
                <Money minor={totalMinor} currency={batch.programme.currency} />
                <Aside>{feeMinor > 0n && t("page.plusFees", { fees: money(feeMinor) })}</Aside>
              </>
            ),
          },
        ]}
      />
    </Card>
  );
}
