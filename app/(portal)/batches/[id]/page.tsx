import type { Metadata } from "next";
import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { Live } from "@/components/live";
import { Columns, PageHeader } from "@/components/page";
import { BatchTag } from "@/components/status-tags";
import { Tag } from "@/components/tag";
import { progressMark } from "@/lib/batches/queries";
import { About } from "./about";
import { Fixing } from "./fixing";
import { BatchHistory } from "./history";
import { loadBatch } from "./load";
import { Outcomes } from "./outcomes";
import { Payments } from "./payments";
import { Shares } from "./shares";
import { Waiting } from "./waiting";

export async function generateMetadata({ params }: PageProps<"id">): Promise<Metadata> {
  return { title: `${(await getTranslations("batches"))("fields.batch")} ${(await params).id}` };
}

export default async function BatchPage(props: PageProps<"id">): Promise<ReactNode> {
  const view = await loadBatch(props);
  const { batch, details, path } = view;
  const t = await getTranslations("batches");
  const query = await queryOf(props);
  const hasPayments = batch.count > 0;

  return (
    <>
      {!batch.finishedAt && <Live url={`${path}/live`} version={await progressMark(batch)} />}
      <PageHeader
        back={{ href: "/batches", label: t("title") }}
        title={view.name}
        tag={
          <>
            <BatchTag state={batch.state} />
            {batch.urgent && <Tag tone="warn">{t("options.urgent")}</Tag>}
          </>
        }
        caption={
          <>
            <span className="reference">{batch.reference}</span> · {batch.fileName && `${batch.fileName} · `}
            {t("page.preparedBy", { name: batch.preparedBy })}
          </>
        }
        actions={
          <>
            {details.may.recheck && (
              <Link href={`${path}/options`} prefetch={false} className="button">
                {t("page.change")}
              </Link>
            )}
            {details.may.cancel && (
              <Link href={`${path}/cancel`} prefetch={false} className="button">
                {t(batch.approvedAt ? "page.cancelRest" : "page.cancel")}
              </Link>
            )}
            {batch.approvedAt && (
              <a href={`${path}/payments.csv`} className="button">
                {t("page.results")}
              </a>
            )}
          </>
        }
      />
      <Waiting {...view} />
      {batch.state === "needs_fixing" && <Fixing {...view} query={query} />}
      {hasPayments && <Outcomes {...view} />}
      <Columns>
        <div className="min-w-0 space-y-6">
          {hasPayments && <Shares {...view} />}
          <About {...view} />
        </div>
        <BatchHistory {...view} />
      </Columns>
      {hasPayments && <Payments {...view} query={query} />}
    </>
  );
}
