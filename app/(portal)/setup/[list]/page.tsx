import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { oneOf, positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission } from "@/app/_lib/session";
import { Filters, Pager, type Filter } from "@/components/list-controls";
import { Notice } from "@/components/notice";
import { Card, Empty, PageHeader } from "@/components/page";
import { Table } from "@/components/table";
import { can } from "@/lib/core/access/permissions";
import { grantableRoles } from "@/lib/setup/change-role";
import { listEntries, listNames } from "@/lib/setup/queries";
import { listOf, titledByList } from "../list-of";
import { ReadOnlyNotice } from "../read-only-notice";
import { columnsOf } from "./columns";

export const generateMetadata = titledByList("title");

export default async function EntriesPage(props: PageProps<"list">): Promise<ReactNode> {
  const actor = await requirePermission("setup.read");
  const list = await listOf(props);
  const t = await getTranslations("setup");
  const roleNames = await getTranslations("shell.roles");
  const { added, saved, ...query } = await queryOf(props);
  const page = positive(query.page) ?? 1;
  const role = oneOf(["none", ...grantableRoles], query.role);
  const { items, more } = await listEntries(actor, list, { search: query.q, role, page });
  const changedKey = added ?? saved;
  const [changed] = changedKey ? (await listEntries(actor, list, { key: changedKey })).items : [];

  const path = `/setup/${list}`;
  const title = t(`lists.${list}.title`);
  const isNarrowed = Boolean(query.q ?? role) || page > 1;
  const roles = [
    { value: "none", label: t("roles.none") },
    ...grantableRoles.map((value) => ({ value, label: roleNames(value) })),
  ];
  const filters: Filter[] =
    list === "people"
      ? [
          { name: "q", label: t("list.searchPeople") },
          { name: "role", label: t("roles.role"), options: roles },
        ]
      : [{ name: "q", label: t("list.search") }];
  const add = can(actor, "setup.change") && (
    <Link href={`/setup/add/${list}`} className="button button-main">
      {t(`lists.${list}.add`)}
    </Link>
  );
  const empty = isNarrowed ? (
    <Empty title={t("list.noMatch")}>{t("list.noMatchHint")}</Empty>
  ) : (
    <Empty title={t(`lists.${list}.empty`)}>{t("list.emptyHint")}</Empty>
  );
  return (
    <>
      <PageHeader
        title={title}
        caption={t(`lists.${list}.about`)}
        back={{ href: "/setup", label: t("title") }}
        actions={add}
      />
      <ReadOnlyNotice actor={actor} />
      {changed && <Notice tone="good" title={t(added ? "entry.added" : "entry.saved", { name: changed.name })} />}
      <Card flush>
        {(list === "people" || isNarrowed || more) && <Filters path={path} query={query} filters={filters} />}
        <Table caption={title} rows={items} columns={await columnsOf(list, await listNames(actor))} empty={empty} />
        <Pager path={path} query={query} more={more} at={{ page }} />
      </Card>
    </>
  );
}
