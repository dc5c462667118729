import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { oneOf, positive, type Query } from "@/app/_lib/params";
import { Filters, Pager } from "@/components/list-controls";
import { Card, Empty } from "@/components/page";
import { Reason } from "@/components/reason";
import { PaymentTag } from "@/components/status-tags";
import { Table } from "@/components/table";
import { Aside, Money, RecordLink } from "@/components/values";
import { payoutStatuses } from "@/db/schema/payouts";
import { listPayments } from "@/lib/batches/payments";
import { payoutReference } from "@/lib/core/references";
import type { BatchView } from "./load";

export async function Payments({ batch, details, path, query }: BatchView & { query: Query }): Promise<ReactNode> {
  const t = await getTranslations("batches");
  const payments = await listPayments(batch, {
    status: oneOf(payoutStatuses, query.status),
    id: query.id,
    after: positive(query.after),
  });
  return (
    <Card id="payments" title={t("fields.payments")} flush>
      <Filters
        path={path}
        query={query}
        filters={[
          { name: "id", label: t("page.findPayment") },
          {
            name: "status",
            label: t("fields.status"),
            options: payoutStatuses.map((value) => ({ value, label: t(`statuses.${value}`) })),
          },
        ]}
      />
      <Table
        caption={t("fields.payments")}
        rows={payments.items}
        empty={<Empty title={t("page.noPayments")} />}
        columns={[
          {
            header: t("fields.payment"),
            cell: ({ row }) => (
              <RecordLink href={`${path}/payments/${row}`}>{payoutReference(batch.reference, row)}</RecordLink>
            ),
          },
          {
            header: t("fields.payee"),
            cell: ({ payeeId, payeeName }) => (
              <>
                <span className="reference">{payeeId}</span>
                <Aside>{payeeName}</Aside>
              </>
            ),
          },
          {
            header: t("fields.provider"),
            cell: ({ providerId }) => details.shares.find(({ provider }) => provider.id === providerId)?.provider.name,
          },
          {
            header: t("fields.status"),
            cell: ({ status, sent, reason }) => (
              <>
                <PaymentTag status={status} sent={sent} />
                <Aside>{reason && <Reason reason={reason} />}</Aside>
              </>
            ),
          },
          {
            header: t("fields.amount"),
            figure: true,
            cell: ({ amountMinor }) => <Money minor={amountMinor} currency={batch.programme.currency} />,
          },
        ]}
      />
      <Pager
        path={path}
        query={query}
        more={payments.more}
        at={{ lastKey: payments.items.at(-1)?.row }}
        anchor="payments"
      />
    </Card>
  );
}
