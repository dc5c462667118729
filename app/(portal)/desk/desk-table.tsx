import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Empty } from "@/components/page";
import { Table } from "@/components/table";
import { Aside, Count, Money, RecordLink, Time } from "@/components/values";
import { deskDeadlineHours, type DeskSlice } from "@/lib/desk/queries";
import { DeskTag } from "./desk-tag";

export function DeskTable({ lists, open }: { lists: DeskSlice[]; open: boolean }): ReactNode {
  const t = useTranslations("desk.queue");
  const which = open ? "open" : "finished";
  return (
    <Table
      caption={t(`${which}.title`)}
      rows={lists}
      empty={<Empty title={t(`${which}.empty`)}>{t(`${which}.emptyHint`)}</Empty>}
      columns={[
        {
          header: t("list"),
          cell: ({ reference, order }) => (
            <>
              <RecordLink href={`/desk/${reference}`}>{reference}</RecordLink>
              <Aside>{order.title}</Aside>
            </>
          ),
        },
        {
          header: t("status"),
          cell: ({ status, deadline, pending }) => (
            <>
              <DeskTag status={status} />
              {open && deadline && <Aside>{t("left", { count: pending })}</Aside>}
            </>
          ),
        },
        { header: t("payouts"), figure: true, cell: ({ slice }) => <Count value={slice.count} /> },
        {
          header: t("total"),
          figure: true,
          cell: ({ slice, order }) => <Money minor={slice.totalMinor} currency={order.currency} />,
        },
        { header: t("arrived"), cell: ({ order, timeZone }) => <Time at={order.createdAt} timeZone={timeZone} /> },
        open
          ? {
              header: t("due"),
              cell: ({ deadline, timeZone }) =>
                deadline ? (
                  <Time at={deadline} timeZone={timeZone} />
                ) : (
                  <span className="text-muted">{t("afterAccepting", { hours: deskDeadlineHours })}</span>
                ),
            }
          : {
              header: t("closed"),
              cell: ({ slice, timeZone }) => slice.doneAt && <Time at={slice.doneAt} timeZone={timeZone} />,
            },
      ]}
    />
  );
}
