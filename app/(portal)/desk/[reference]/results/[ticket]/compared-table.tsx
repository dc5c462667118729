import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Table } from "@/components/table";
import { Tag } from "@/components/tag";
import { Aside, Money } from "@/components/values";
import { isDifference, type ComparedRow } from "@/lib/desk/compare-results";

export function ComparedTable({ rows, currency }: { rows: ComparedRow[]; currency: string }): ReactNode {
  const t = useTranslations("desk");
  const marked = (differs: boolean, value: ReactNode): ReactNode =>
    differs ? <mark className="rounded-sm bg-bad-soft px-1 font-semibold text-bad">{value}</mark> : value;
  const side = ({ effect }: ComparedRow, status: string, minor: bigint | undefined): ReactNode => (
    <>
      {marked(isDifference(effect) && effect !== "amount_differs", status)}
      {minor !== undefined && (
        <span className="block">
          {marked(effect === "amount_differs", <Money minor={minor} currency={currency} />)}
        </span>
      )}
    </>
  );
  return (
    <Table
      caption={t("preview.rows")}
      rows={rows}
      columns={[
        { header: t("preview.row"), cell: ({ row }) => row },
        {
          header: t("payouts.payout"),
          cell: ({ reference, ours }) => (
            <>
              <span className="reference whitespace-nowrap">{reference}</span>
              <Aside>{ours.payeeId}</Aside>
            </>
          ),
        },
        {
          header: t("preview.ours"),
          cell: (row) => {
            const { status, amountMinor } = row.ours;
            return side(
              row,
              t(`payouts.${status === "pending" || status === "failed" ? status : "paid"}`),
              amountMinor,
            );
          },
        },
        {
          header: t("preview.theirs"),
          cell: (row) => (
            <>
              {side(row, t(`payouts.${row.status}`), row.amountMinor)}
              <Aside>{[row.providerReference, row.reason].filter(Boolean).join(" · ")}</Aside>
            </>
          ),
        },
        {
          header: t("preview.effect"),
          cell: ({ effect }) =>
            isDifference(effect) ? (
              <>
                <Tag tone="bad">{t(`preview.effects.${effect}`)}</Tag>
                <Aside>{t(`preview.explained.${effect}`)}</Aside>
              </>
            ) : (
              t(`preview.effects.${effect}`)
            ),
        },
      ]}
    />
  );
}
