import type { Metadata } from "next";
import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { oneOf, positive, queryOf, type PageProps, type Query } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import { Filters, Pager, type Filter } from "@/components/list-controls";
import { Notice } from "@/components/notice";
import { Card, Columns, PageHeader, Stats } from "@/components/page";
import { Money } from "@/components/values";
import { historyOf } from "@/lib/core/audit/queries";
import { parseReference } from "@/lib/core/references";
import { deskOutcomes, listDeskPayouts, tallyOf } from "@/lib/desk/desk-payouts";
import { deskSubject } from "@/lib/desk/find-slice";
import { getDeskSlice, type DeskSlice } from "@/lib/desk/queries";
import { DeskTag } from "../desk-tag";
import { ListHistory, ReportSummary } from "./list-history";
import { Accept, Downloads, Standing } from "./list-steps";
import { PayoutTable } from "./payout-table";
import { ResultUpload } from "./result-upload";

export async function generateMetadata({ params }: PageProps<"reference">): Promise<Metadata> {
  const t = await getTranslations("desk");
  const { reference } = deskSubject((await params).reference);
  return { title: parseReference(reference) ? t("list.title", { reference }) : t("title") };
}

async function Payouts(props: { list: DeskSlice; query: Query; remaining: number }): Promise<ReactNode> {
  const { list, remaining } = props;
  const t = await getTranslations("desk.payouts");
  const path = `/desk/${list.reference}`;
  const query = {
    q: props.query.q,
    status: oneOf(deskOutcomes, props.query.status),
    after: positive(props.query.after),
  };
  const { items, more } = await listDeskPayouts(list, { ...query, text: query.q });
  const filters: Filter[] = [{ name: "q", label: t("search") }];
  if (list.deadline) {
    filters.push({
      name: "status",
      label: t("show"),
      options: deskOutcomes.map((value) => ({ value, label: t(value) })),
    });
  }
  const rest = list.deadline && remaining > 0 && (
    <Link className="button" prefetch={false} href={`${path}/rest`}>
      {t("rest", { count: remaining })}
    </Link>
  );
  return (
    <Card id="payouts" title={t("title")} actions={rest} flush>
      <Filters path={path} query={query} filters={filters} />
      <PayoutTable key={JSON.stringify(query)} list={list} lines={items} />
      <Pager path={path} query={query} more={more} at={{ lastKey: items.at(-1)?.item }} anchor="payouts" />
    </Card>
  );
}

export default async function ListPage(props: PageProps<"reference">): Promise<ReactNode> {
  const list = shown(await getDeskSlice(await requireActor(), (await props.params).reference));
  const t = await getTranslations("desk");
  const query = await queryOf(props);
  const { reference, status, order, slice, payer, providerName, deadline } = list;
  const [history, tally] = await Promise.all([
    historyOf(deskSubject(reference)),
    status === "paused" || status === "cancelled" ? undefined : tallyOf(list),
  ]);
  const report = query.recorded && history.findLast(({ action }) => action === "slice.report");
  const disputed = tally ? tally.pending.count - tally.remaining.count : 0;
  const leftOut = tally ? slice.count - tally.all.count : 0;

  return (
    <>
      <PageHeader
        back={{ href: "/desk", label: t("title") }}
        title={t("list.title", { reference })}
        tag={<DeskTag status={status} />}
        caption={t("list.caption", { title: order.title, payer, provider: providerName })}
      />
      {report && (
        <Notice tone="good" title={t("list.recorded")}>
          <ReportSummary row={report} />
        </Notice>
      )}
      <Standing list={list} />
      {disputed > 0 && (
        <Notice tone="warn" title={t("list.disputed.title", { count: disputed })}>
          {t("list.disputed.body")}
        </Notice>
      )}
      {leftOut > 0 && <Notice>{t("list.leftOut", { count: leftOut })}</Notice>}
      {tally && status === "new" && <Accept list={list} payable={tally.all} />}
      {tally && deadline && (
        <>
          <Stats
            stats={(["all", "paid", "failed", "pending"] as const).map((part) => ({
              label: t(`list.${part}`),
              value: <Money minor={tally[part].totalMinor} currency={order.currency} />,
              note: t("list.count", { count: tally[part].count }),
            }))}
          />
          <Columns>
            <Downloads list={list} history={history} />
            <ResultUpload reference={reference} title={t("file.title")} />
          </Columns>
        </>
      )}
      {tally && tally.all.count > 0 && <Payouts list={list} query={query} remaining={tally.remaining.count} />}
      <ListHistory list={list} history={history} />
    </>
  );
}
