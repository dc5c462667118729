import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Empty } from "@/components/page";
import { PaymentTag } from "@/components/status-tags";
import { Table } from "@/components/table";
import { Money, RecordLink } from "@/components/values";
import type { BeneficiaryPayment } from "@/lib/batches/payments-of-beneficiary";
import { payoutReference } from "@/lib/core/references";

export function PaymentTable({ payments }: { payments: BeneficiaryPayment[] }): ReactNode {
  const t = useTranslations("beneficiaries");
  return (
    <Table
      caption={t("payments.title")}
      rows={payments}
      empty={<Empty title={t("payments.empty")}>{t("payments.emptyHint")}</Empty>}
      columns={[
        {
          header: t("payments.payment"),
          cell: ({ batch, row }) => (
            <RecordLink href={`/batches/${batch}/payments/${row}`}>{payoutReference(batch, row)}</RecordLink>
          ),
        },
        { header: t("payments.programme"), cell: ({ programme }) => programme },
        { header: t("payments.cycle"), cell: ({ cycle }) => cycle },
        { header: t("status"), cell: ({ status, sent }) => <PaymentTag status={status} sent={sent} /> },
        {
          header: t("payments.amount"),
          figure: true,
          cell: ({ amountMinor, currency }) => <Money minor={amountMinor} currency={currency} />,
        },
      ]}
    />
  );
}
