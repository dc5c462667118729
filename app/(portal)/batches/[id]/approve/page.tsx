import { getFormatter, getTranslations } from "next-intl/server";
import Link from "next/link";
import { redirect } from "next/navigation";
import { Suspense, type ReactNode } from "react";
import type { PageProps } from "@/app/_lib/params";
import { shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Notice } from "@/components/notice";
import { Card, Columns, Facts, PageHeader, Stats } from "@/components/page";
import { readingInWords } from "@/components/remembered-reading";
import { Aside, Count } from "@/components/values";
import { namesOf } from "@/lib/people/queries";
import { getProgramme } from "@/lib/programmes/queries";
import { About } from "../about";
import { LeftOut } from "../left-out";
import { loadBatch } from "../load";
import { Shares } from "../shares";
import { Decision } from "./decision";
import { Findings } from "./findings";

export const generateMetadata = titled((t) => t("batches.approve.title"));

export default async function ApprovePage(props: PageProps<"id">): Promise<ReactNode> {
  const view = await loadBatch(props);
  const { actor, batch, details, path, money } = view;
  if (batch.state !== "awaiting_approval") redirect(path);
  const [t, format, editors] = await Promise.all([
    getTranslations("batches"),
    getFormatter(),
    namesOf(batch.editorIds),
  ]);
  const { available } = shown(await getProgramme(actor, batch.programme.code)).balances;
  const [given, remembered] = await Promise.all([
    readingInWords(batch.reading),
    readingInWords(batch.remembered ?? {}),
  ]);
  const after = available - batch.totalMinor - batch.feeMinor;

  return (
    <>
      <PageHeader
        back={{ href: path, label: `${t("fields.batch")} ${batch.reference}` }}
        title={t("approve.title")}
        caption={view.name}
      />
      <Stats
        stats={[
          {
            label: t("fields.total"),
            value: money(batch.totalMinor),
            note: batch.feeMinor > 0n && t("page.plusFees", { fees: money(batch.feeMinor) }),
          },
          { label: t("fields.payments"), value: <Count value={batch.count} /> },
          { label: t("approve.available"), value: money(available) },
          { label: t("approve.after"), value: money(after) },
        ]}
      />
      <Columns>
        <Card
          title={t("approve.summary")}
          actions={
            <Link className="link" href={`${path}#payments`} prefetch={false}>
              {t("approve.seePayments")}
            </Link>
          }
        >
          <Facts
            facts={[
              { label: t("approve.funds"), value: t("approve.fundsOf", { programme: batch.programme.name }) },
              { label: t("fields.cycle"), value: batch.cycle },
              { label: t("approve.preparedBy"), value: format.list(new Set([batch.preparedBy, ...editors])) },
              batch.fileName && { label: t("fields.file"), value: batch.fileName },
              given && { label: t("approve.readAs"), value: given },
              remembered && { label: t("approve.remembered"), value: remembered },
              {
                label: t("approve.approvals"),
                value: t("waiting.approvals", {
                  needed: details.approvalsNeeded,
                  given: details.approvals.length,
                  names: format.list(details.approvals.map(({ name }) => name)),
                }),
              },
              batch.sentBack && { label: t("approve.sentBack"), value: t("waiting.sentBack", batch.sentBack) },
              {
                label: t("approve.digest"),
                value: (
                  <>
                    <span className="reference">{batch.digest?.slice(0, 16)}</span>
                    <Aside>{t("approve.digestHint")}</Aside>
                  </>
                ),
              },
            ]}
          />
        </Card>
        <div className="min-w-0 space-y-6">
          <Shares {...view} />
          <About {...view} />
        </div>
      </Columns>
      <LeftOut {...view} />
      <Suspense fallback={<Notice>{t("review.working")}</Notice>}>
        <Card title={t("review.title")} flush>
          <Findings {...view} />
        </Card>
        <Decision {...view} afterMinor={after} />
      </Suspense>
    </>
  );
}
