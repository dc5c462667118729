import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Choice } from "@/components/form/fields";
import { Pager } from "@/components/list-controls";
import { Table } from "@/components/table";
import { Tag } from "@/components/tag";
import { MaskedAccount, Money, RecordLink } from "@/components/values";
import type { ExceptionFile } from "@/lib/decisions/queries";

export function WaitingTable({
  file,
  after,
  choosing,
}: {
  file: ExceptionFile;
  after?: number;
  choosing?: boolean;
}): ReactNode {
  const t = useTranslations("exceptions");
  const { exception, order, currency, waiting, open } = file;
  return (
    <div>
      <Table
        caption={t("waiting.title")}
        rows={waiting.items}
        columns={[
          {
            header: t("payment"),
            cell: ({ reference, item }) =>
              choosing ? (
                <Choice
                  key={item}
                  name="ticked"
                  value={reference}
                  label={<span className="reference">{reference}</span>}
                />
              ) : (
                <RecordLink href={`/batches/${order}/payments/${item}`}>{reference}</RecordLink>
              ),
          },
          { header: t("waiting.payee"), cell: ({ payeeId }) => payeeId },
          { header: t("waiting.account"), cell: ({ accountEnding }) => <MaskedAccount ending={accountEnding} /> },
          !!open && {
            header: t("waiting.proposed"),
            cell: ({ item }) => <Tag>{t(open.proposal.paid.includes(item) ? "propose.paid" : "propose.failed")}</Tag>,
          },
          {
            header: t("amount"),
            figure: true,
            cell: ({ amountMinor }) => <Money minor={amountMinor} currency={currency} />,
          },
        ]}
      />
      <Pager
        path={`/exceptions/${exception.id}`}
        query={{ after }}
        more={waiting.more}
        at={{ lastKey: waiting.items.at(-1)?.item }}
      />
    </div>
  );
}
