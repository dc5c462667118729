import { useFormatter, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { recordHref } from "@/app/_lib/record-href";
import { Card, Facts } from "@/components/page";
import { Tag } from "@/components/tag";
import { Count, Money, RecordLink, Time } from "@/components/values";
import type { Exception } from "@/lib/core/exceptions";
import { parseAmount } from "@/lib/core/money";

export function ExceptionCard({
  exception,
  now,
  children,
}: {
  exception: Exception;
  now: Date;
  children?: ReactNode;
}): ReactNode {
  const t = useTranslations("exceptions");
  const format = useFormatter();
  const { kind, subject, evidence, provider, rail, openedAt } = exception;
  const isList = kind === "outcome_unknown";
  const href = recordHref(isList ? "slice" : "payment", subject);
  const money = (amount: string | number): ReactNode => {
    const currency = String(evidence.currency);
    const minor = parseAmount(String(amount), currency);
    return typeof minor === "bigint" ? <Money minor={minor} currency={currency} /> : `${currency} ${amount}`;
  };
  return (
    <Card
      title={t(`kinds.${kind}.title`)}
      actions={<Tag tone="warn">{t("age", { ago: format.relativeTime(openedAt, now) })}</Tag>}
    >
      <div className="grid gap-x-10 gap-y-5 lg:grid-cols-2">
        <div className="min-w-0 space-y-3">
          <p>{t(`kinds.${kind}.what`, { provider })}</p>
          {(["money", "next"] as const).map((part) => (
            <div key={part}>
              <h3 className="font-semibold">{t(part)}</h3>
              <p>{t(`kinds.${kind}.${part}`, { rail })}</p>
            </div>
          ))}
          {children}
        </div>
        <div className="min-w-0">
          <Facts
            facts={[
              {
                label: t(isList ? "list" : "payment"),
                value: href ? <RecordLink href={href}>{subject}</RecordLink> : subject,
              },
              { label: t("programme"), value: exception.programme },
              evidence.amount && { label: t("amount"), value: money(evidence.amount) },
              evidence.reported && { label: t("reported"), value: money(evidence.reported) },
              evidence.pending && { label: t("pending"), value: <Count value={Number(evidence.pending)} /> },
              rail !== "desk" &&
                evidence.sends && { label: t("sends"), value: <Count value={Number(evidence.sends)} /> },
              rail !== "desk" &&
                evidence.outsideReference && {
                  label: t("outsideReference"),
                  value: <span className="reference">{evidence.outsideReference}</span>,
                },
              evidence.detail && { label: t(rail === "desk" ? "takenBy" : "detail"), value: evidence.detail },
              { label: t("opened"), value: <Time at={openedAt} timeZone={exception.timeZone} /> },
            ]}
          />
        </div>
      </div>
    </Card>
  );
}
