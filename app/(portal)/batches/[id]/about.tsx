import { useTranslations } from "next-intl";
import Link from "next/link";
import type { ReactNode } from "react";
import { Card, Facts } from "@/components/page";
import { RecordLink, Time } from "@/components/values";
import type { BatchView } from "./load";

function batchLinks(references: string[]): ReactNode {
  return references.map((reference) => (
    <p key={reference}>
      <RecordLink href={`/batches/${reference}`}>{reference}</RecordLink>
    </p>
  ));
}

function link(href: string, words: string): ReactNode {
  return (
    <Link href={href} prefetch={false} className="link">
      {words}
    </Link>
  );
}

/** Where the batch came from, and how it is to run. Shown on its own page and to its approvers. */
export function About({ batch, details, path, money }: BatchView): ReactNode {
  const t = useTranslations("batches");
  const { retryOf, copyOf, retries, schedule, may } = details;
  const repeats = schedule ? t("repeat.every", { days: schedule.daysBefore }) : t("repeat.no");
  return (
    <Card title={t("page.about")}>
      <Facts
        facts={[
          {
            label: t("options.startAt"),
            value: batch.startAt ? (
              <Time at={batch.startAt} timeZone={batch.programme.timeZone} />
            ) : (
              t("options.onApproval")
            ),
          },
          batch.urgent && { label: t("options.priority"), value: t("options.urgent") },
          batch.declaredCount && {
            label: t("options.declaredCount"),
            value: t("paymentCount", { count: batch.declaredCount }),
          },
          batch.declaredMinor !== null && { label: t("options.declaredTotal"), value: money(batch.declaredMinor) },
          batch.leftOutCount && {
            label: t("leftOut.title"),
            value: link(`${path}/left-out`, t("leftOut.count", { count: batch.leftOutCount })),
          },
          retryOf && { label: t("page.retryOf"), value: batchLinks([retryOf]) },
          copyOf && { label: t("page.copyOf"), value: batchLinks([copyOf.reference]) },
          retries.length && { label: t("page.retries"), value: batchLinks(retries.map(({ reference }) => reference)) },
          (schedule ?? may.schedule) && {
            label: t("repeat.label"),
            value: (
              <>
                {repeats} {may.schedule && link(`${path}/repeat`, t(schedule ? "repeat.change" : "repeat.title"))}
              </>
            ),
          },
        ]}
      />
    </Card>
  );
}
