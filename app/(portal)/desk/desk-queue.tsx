import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Pager } from "@/components/list-controls";
import { Card, Stats } from "@/components/page";
import { Count, Money } from "@/components/values";
import type { Actor } from "@/lib/core/access/actor";
import { deskTotals, listDeskSlices } from "@/lib/desk/queries";
import { DeskTable } from "./desk-table";

/** What waits for a provider's clerk, oldest first. */
export async function DeskQueue({ actor, page = 1 }: { actor: Actor; page?: number }): Promise<ReactNode> {
  const t = await getTranslations("desk.queue");
  const [{ items, more }, { toAccept, toReport, overdueLists }] = await Promise.all([
    listDeskSlices(actor, { open: true, page }),
    deskTotals(actor),
  ]);
  const amounts = toAccept.amounts.map(({ currency, totalMinor }) => (
    <span key={currency} className="block">
      <Money minor={totalMinor} currency={currency} />
    </span>
  ));
  return (
    <>
      <Stats
        stats={[
          { label: t("toAccept"), value: <Count value={toAccept.lists} />, note: amounts.length > 0 && amounts },
          {
            label: t("toReport"),
            value: <Count value={toReport.payouts} />,
            note: toReport.lists > 0 && t("inLists", { count: toReport.lists }),
          },
          { label: t("overdue"), value: <Count value={overdueLists} /> },
        ]}
      />
      <Card title={t("open.title")} flush>
        <DeskTable lists={items} open />
        <Pager path="/desk" query={{}} more={more} at={{ page }} />
      </Card>
    </>
  );
}
