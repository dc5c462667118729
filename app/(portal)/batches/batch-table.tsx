import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { BatchTag } from "@/components/status-tags";
import { Table } from "@/components/table";
import { Aside, Count, Money, RecordLink, Time } from "@/components/values";
import type { Batch } from "@/lib/batches/find-batch";

export function BatchTable({
  batches,
  caption,
  empty,
}: {
  batches: Batch[];
  caption: string;
  empty?: ReactNode;
}): ReactNode {
  const t = useTranslations("batches");
  const note = ({ state, problemCount, failedCount }: Batch): string | false =>
    state === "needs_fixing"
      ? problemCount > 0 && t("problemCount", { count: problemCount })
      : failedCount > 0 && t("failedCount", { count: failedCount });
  return (
    <Table
      caption={caption}
      rows={batches}
      empty={empty}
      columns={[
        {
          header: t("fields.batch"),
          cell: ({ reference, createdAt, programme }) => (
            <>
              <RecordLink href={`/batches/${reference}`}>{reference}</RecordLink>
              <Aside>
                <Time at={createdAt} timeZone={programme.timeZone} />
              </Aside>
            </>
          ),
        },
        {
          header: t("fields.programme"),
          cell: ({ programme, cycle }) => (
            <>
              {programme.name}
              <Aside>{cycle}</Aside>
            </>
          ),
        },
        {
          header: t("fields.status"),
          cell: (batch) => (
            <>
              <BatchTag state={batch.state} />
              <Aside>{note(batch)}</Aside>
            </>
          ),
        },
        { header: t("fields.payments"), figure: true, cell: ({ count }) => count > 0 && <Count value={count} /> },
        {
          header: t("fields.total"),
          figure: true,
          cell: ({ count, totalMinor, programme }) =>
            count > 0 && <Money minor={totalMinor} currency={programme.currency} />,
        },
      ]}
    />
  );
}
