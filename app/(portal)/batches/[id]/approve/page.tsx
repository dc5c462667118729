import { getFormatter, getTranslations } from "next-intl/server";
import Link from "next/link";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import type { PageProps } from "@/app/_lib/params";
import { shown } from "@/app/_lib/session";
import { getWords, titled } from "@/app/_lib/words";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { Card, Columns, Facts, PageHeader, Stats } from "@/components/page";
import { Aside, Count } from "@/components/values";
import { namesOf } from "@/lib/people/queries";
import { getProgramme } from "@/lib/programmes/queries";
import { approveAction } from "../actions";
import { loadBatch } from "../load";
import { Shares } from "../shares";

export const generateMetadata = titled((t) => t("batches.approve.title"));

export default async function ApprovePage(props: PageProps<"id">): Promise<ReactNode> {
  const view = await loadBatch(props);
  const { actor, batch, details, path, money } = view;
  if (batch.state !== "awaiting_approval") redirect(path);
  const [t, format, words, editors] = await Promise.all([
    getTranslations("batches"),
    getFormatter(),
    getWords(),
    namesOf(batch.editorIds),
  ]);
  const { available } = shown(await getProgramme(actor, batch.programme.code)).balances;
  const after = available - batch.totalMinor - batch.feeMinor;
  const allowed = details.may.approve;

  return (
    <>
      <PageHeader
        back={{ href: path, label: `${t("fields.batch")} ${batch.reference}` }}
        title={t("approve.title")}
        caption={view.name}
      />
      <Stats
        stats={[
          { label: t("fields.total"), value: money(batch.totalMinor) },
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
              details.retryOf && { label: t("page.retryOf"), value: details.retryOf },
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
        <Shares {...view} />
      </Columns>
      {!allowed.ok ? (
        <Notice tone="warn" title={t("approve.cannot")}>
          {words.refusal(allowed)}
        </Notice>
      ) : after < 0n ? (
        <Notice tone="bad" title={t("approve.short")}>
          {t("approve.shortBody", { missing: money(-after) })}
        </Notice>
      ) : (
        <Card>
          <Form action={approveAction} hidden={{ batch: batch.reference, digest: batch.digest ?? "" }}>
            <p>{t("approve.consequence")}</p>
            <Submit>{t("approve.submit", { count: batch.count, total: money(batch.totalMinor) })}</Submit>
          </Form>
        </Card>
      )}
    </>
  );
}
