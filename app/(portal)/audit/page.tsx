import { getMessages, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission, shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Filters, hrefWith, Pager, type Filter } from "@/components/list-controls";
import { Card, Empty, PageHeader } from "@/components/page";
import { sealStatus } from "@/lib/core/audit/queries";
import { listTrail, listTrailActors } from "@/lib/reports/audit-trail";
import { lastBooksCheck } from "@/lib/reports/check-books";
import { BooksCard } from "./books-card";
import { actionNames, TrailTable } from "./trail-table";

export const generateMetadata = titled((t) => t("audit.title"));

export default async function AuditPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("audit.read");
  const query = await queryOf(props);
  const [trail, actors, seals, check] = await Promise.all([
    listTrail(actor, query),
    listTrailActors(actor),
    sealStatus(actor),
    lastBooksCheck(actor),
  ]);
  const t = await getTranslations("audit");

  const people = [...actors, { key: "system", name: t("system") }, { key: "stranger", name: t("stranger") }];
  const actions = [...actionNames(await getMessages())].sort(([, a], [, b]) => a.localeCompare(b));
  const filters: Filter[] = [
    { name: "from", label: t("filters.from"), type: "date" },
    { name: "to", label: t("filters.to"), type: "date" },
    { name: "subject", label: t("filters.subject") },
    { name: "actor", label: t("filters.actor"), options: people.map(({ key, name }) => ({ value: key, label: name })) },
    { name: "action", label: t("filters.action"), options: actions.map(([value, label]) => ({ value, label })) },
    { name: "outcome", label: t("outcome"), options: [{ value: "refused", label: t("filters.refused") }] },
  ];
  const download = trail.ok && trail.value.items.length > 0 && (
    <a className="link" href={hrefWith("/audit/export", { ...query, after: undefined })} download>
      {t("download")}
    </a>
  );

  return (
    <>
      <PageHeader title={t("title")} caption={t("caption")} />
      <BooksCard seals={shown(seals)} check={shown(check)} />
      <Card flush title={t("entries")} actions={download}>
        <div className="[&_input]:px-2 md:[&_form>div]:basis-52 md:[&_form>div]:max-w-64">
          <Filters path="/audit" query={query} filters={filters} />
        </div>
        {trail.ok ? (
          <>
            <TrailTable rows={trail.value.items} empty={<Empty title={t("empty")}>{t("emptyHint")}</Empty>} />
            <Pager path="/audit" query={query} more={trail.value.more} at={{ lastKey: trail.value.items.at(-1)?.id }} />
          </>
        ) : (
          <Empty title={t("filters.unreadable")}>{t("filters.fault", { field: trail.fields?.[0]?.field ?? "" })}</Empty>
        )}
      </Card>
    </>
  );
}
