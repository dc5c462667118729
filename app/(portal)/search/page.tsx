import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { recordHref } from "@/app/_lib/record-href";
import { requireActor } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Card, Empty, Facts, PageHeader } from "@/components/page";
import { Table } from "@/components/table";
import { RecordLink } from "@/components/values";
import { can } from "@/lib/core/access/permissions";
import { searchable } from "@/lib/core/parse";
import { search, type Hit } from "@/lib/search/search";

export const generateMetadata = titled((t) => t("search.title"));

const hints = {
  references: "programme.read",
  outside: "programme.read",
  programmes: "programme.read",
  payees: "beneficiary.read",
  desk: "desk.work",
} as const;

const hrefOf = ({ page, key }: Hit): string => recordHref(page, key) ?? "/";

export default async function SearchPage(props: PageProps): Promise<ReactNode> {
  const actor = await requireActor();
  const text = searchable((await queryOf(props)).q ?? "");
  const { hits, more, only } = await search(actor, text);
  if (only) redirect(hrefOf(only));
  const t = await getTranslations("search");
  const open = (Object.keys(hints) as (keyof typeof hints)[]).filter((hint) => can(actor, hints[hint]));

  return (
    <>
      <PageHeader title={t("title")} caption={text ? t("caption", { text }) : t("prompt")} />
      {text && (
        <Card flush>
          <Table
            caption={t("results")}
            rows={hits}
            empty={<Empty title={t("empty")}>{t("emptyHint")}</Empty>}
            columns={[
              { header: t("record"), cell: (hit) => <RecordLink href={hrefOf(hit)}>{hit.label}</RecordLink> },
              { header: t("kind"), cell: ({ kind }) => t(`kinds.${kind}`) },
              { header: t("detail"), cell: ({ detail }) => detail },
            ]}
          />
          {more && <p className="border-t border-line px-4 py-3 text-muted md:px-5">{t("more")}</p>}
        </Card>
      )}
      {hits.length === 0 && open.length > 0 && (
        <Card title={t("hintsTitle")}>
          <Facts facts={open.map((hint) => ({ label: t(`hints.${hint}.label`), value: t(`hints.${hint}.text`) }))} />
        </Card>
      )}
    </>
  );
}
