import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { oneOf, positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Filters, Pager } from "@/components/list-controls";
import { Card, Empty, PageHeader } from "@/components/page";
import { batchStates } from "@/db/schema/batches";
import { listBatches } from "@/lib/batches/queries";
import { can } from "@/lib/core/access/permissions";
import { programmesWhere } from "@/lib/programmes/find-programme";
import { BatchTable } from "./batch-table";

export const generateMetadata = titled((t) => t("batches.title"));

export default async function BatchesPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("programme.read");
  const t = await getTranslations("batches");
  const query = await queryOf(props);
  const { programme, cycle } = query;
  const state = oneOf(batchStates, query.status);
  const page = positive(query.page) ?? 1;
  const [batches, programmes] = await Promise.all([
    listBatches(actor, { programme, cycle, states: state && [state], page }),
    programmesWhere(actor, "programme.read"),
  ]);
  const start = can(actor, "batch.prepare") && (
    <>
      <Link href="/batches/single" className="button">
        {t("single.title")}
      </Link>
      <Link href="/batches/new" className="button button-main">
        {t("new.title")}
      </Link>
    </>
  );
  const empty =
    (programme ?? cycle ?? state) ? (
      <Empty title={t("list.noMatch")} />
    ) : (
      <Empty title={t("list.empty")}>{t("list.emptyHelp")}</Empty>
    );

  return (
    <>
      <PageHeader title={t("title")} caption={t("caption")} actions={start} />
      <Card flush>
        <Filters
          path="/batches"
          query={query}
          filters={[
            {
              name: "programme",
              label: t("fields.programme"),
              options: programmes.map(({ code, name }) => ({ value: code, label: name })),
            },
            {
              name: "status",
              label: t("fields.status"),
              options: batchStates.map((value) => ({ value, label: t(`states.${value}`) })),
            },
            { name: "cycle", label: t("fields.cycle") },
          ]}
        />
        <BatchTable batches={batches.items} caption={t("title")} empty={empty} />
        <Pager path="/batches" query={query} more={batches.more} at={{ page }} />
      </Card>
    </>
  );
}
