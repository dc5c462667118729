import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Pager } from "@/components/list-controls";
import { Card, Empty, PageHeader } from "@/components/page";
import { Table, type Column } from "@/components/table";
import { Aside, Money } from "@/components/values";
import { can } from "@/lib/core/access/permissions";
import { pageOf, pageSize } from "@/lib/core/paging";
import { listProgrammes, type ProgrammeView } from "@/lib/programmes/queries";
import { fundedOf, partsShown } from "./balances";

export const generateMetadata = titled((t) => t("programmes.title"));

export default async function ProgrammesPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("programme.read");
  const t = await getTranslations("programmes");
  const query = await queryOf(props);
  const page = positive(query.page) ?? 1;
  const { items, more } = pageOf((await listProgrammes(actor)).slice((page - 1) * pageSize));
  const add = can(actor, "setup.change") && (
    <Link href="/setup/add/programmes" className="button">
      {t("add")}
    </Link>
  );
  const columns: Column<ProgrammeView>[] = [
    {
      header: t("programme"),
      cell: ({ code, name, organisation }) => (
        <>
          <Link href={`/programmes/${code}`} prefetch={false} className="link">
            {name}
          </Link>
          <Aside>{organisation.name}</Aside>
        </>
      ),
    },
    ...partsShown(items.map(({ balances }) => balances)).map((part) => ({
      header: t(`balances.${part}`),
      figure: true,
      cell: ({ balances, currency }: ProgrammeView) => <Money minor={balances[part]} currency={currency} />,
    })),
    {
      header: t("balances.funded"),
      figure: true,
      cell: ({ balances, currency }) => <Money minor={fundedOf(balances)} currency={currency} />,
    },
  ];
  return (
    <>
      <PageHeader title={t("title")} caption={t("caption")} actions={add} />
      <Card flush>
        <Table
          caption={t("title")}
          rows={items}
          columns={columns}
          empty={<Empty title={t("empty")}>{t("emptyHint")}</Empty>}
        />
        <Pager path="/programmes" query={query} more={more} at={{ page }} />
      </Card>
    </>
  );
}
