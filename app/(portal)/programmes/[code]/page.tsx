import type { Metadata } from "next";
import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { BatchTable } from "@/app/(portal)/batches/batch-table";
import { positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requireActor } from "@/app/_lib/session";
import { hrefWith, Pager } from "@/components/list-controls";
import { Card, Empty, PageHeader, Stats } from "@/components/page";
import { Table } from "@/components/table";
import { Money, RecordLink, Time } from "@/components/values";
import { listBatches } from "@/lib/batches/queries";
import { can, canInProgramme } from "@/lib/core/access/permissions";
import { listFundings, type ProgrammeView } from "@/lib/programmes/queries";
import { fundedOf, partsShown } from "../balances";
import { programmeOf } from "./programme-of";
import { RememberedAnswers } from "./remembered-answers";
import { Settings } from "./settings";
import { WhoFunds } from "./who-funds";

const recentBatches = 5;

export async function generateMetadata(props: PageProps<"code">): Promise<Metadata> {
  return { title: (await programmeOf(props)).name };
}

async function Fundings({
  programme,
  page,
  mayFund,
}: {
  programme: ProgrammeView;
  page: number;
  mayFund: boolean;
}): Promise<ReactNode> {
  const t = await getTranslations("programmes.fundings");
  const { code, currency, timeZone } = programme;
  const { items, more } = await listFundings(programme, page);
  return (
    <Card title={t("title")} flush>
      {!mayFund && (
        <p className="border-b border-line px-4 py-3 text-muted md:px-5">
          <WhoFunds programme={programme} />
        </p>
      )}
      <Table
        caption={t("title")}
        rows={items}
        empty={page > 1 ? <Empty title={t("noMore")} /> : <Empty title={t("empty")}>{t("emptyHint")}</Empty>}
        columns={[
          {
            header: t("reference"),
            cell: ({ id, reference }) => (
              <RecordLink href={`/programmes/${code}/fundings/${id}`}>{reference}</RecordLink>
            ),
          },
          { header: t("recordedAt"), cell: ({ at }) => <Time at={at} timeZone={timeZone} /> },
          { header: t("recordedBy"), cell: ({ recordedBy }) => recordedBy },
          {
            header: t("amount"),
            figure: true,
            cell: ({ amountMinor }) => <Money minor={amountMinor} currency={currency} />,
          },
        ]}
      />
      <Pager path={`/programmes/${code}`} query={{}} more={more} at={{ page }} />
    </Card>
  );
}

export default async function ProgrammePage(props: PageProps<"code">): Promise<ReactNode> {
  const actor = await requireActor();
  const programme = await programmeOf(props);
  const t = await getTranslations("programmes");
  const { code, currency, balances } = programme;
  const { items: batches } = await listBatches(actor, { programme: code });
  const mayFund = canInProgramme(actor, "programme.fund", programme);
  const fund = mayFund && (
    <Link href={`/programmes/${code}/fund`} className="button button-main">
      {t("fund.title")}
    </Link>
  );
  const allBatches = batches.length > 0 && (
    <Link href={hrefWith("/batches", { programme: code })} className="link">
      {t("batches.all")}
    </Link>
  );
  return (
    <>
      <PageHeader
        title={programme.name}
        caption={programme.organisation.name}
        back={{ href: "/programmes", label: t("title") }}
        actions={fund}
      />
      <div className="space-y-2">
        <Stats
          stats={partsShown([balances]).map((part) => ({
            label: t(`balances.${part}`),
            value: <Money minor={balances[part]} currency={currency} />,
            note: t(`balances.notes.${part}`),
          }))}
        />
        <p className="text-muted">
          {t.rich("balances.sum", {
            amount: () => (
              <strong className="text-ink">
                <Money minor={fundedOf(balances)} currency={currency} />
              </strong>
            ),
          })}
        </p>
      </div>
      <Fundings programme={programme} page={positive((await queryOf(props)).page) ?? 1} mayFund={mayFund} />
      <Card title={t("batches.title")} actions={allBatches} flush>
        <BatchTable
          batches={batches.slice(0, recentBatches)}
          caption={t("batches.title")}
          empty={<Empty title={t("batches.empty")}>{t("batches.emptyHint")}</Empty>}
        />
      </Card>
      <Settings programme={programme} mayChange={can(actor, "setup.change")} />
      <RememberedAnswers actor={actor} programme={programme} justForgotten={"forgotten" in (await queryOf(props))} />
    </>
  );
}
