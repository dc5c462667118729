import { useLocale, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { Card } from "@/components/page";
import { Time } from "@/components/values";
import type { AuditRow } from "@/lib/core/audit/write";
import { formatMoney } from "@/lib/core/money";
import type { Tally } from "@/lib/desk/desk-payouts";
import { deskDeadlineHours, type DeskSlice } from "@/lib/desk/queries";
import { acceptAction } from "./actions";

const tones = { paused: "warn", cancelled: "warn", accepted: "info", overdue: "bad", finished: "good" } as const;

/** Where the list stands, and what to do about it. */
export function Standing({ list: { status, deadline, timeZone } }: { list: DeskSlice }): ReactNode {
  const t = useTranslations("desk.list");
  if (status === "new") return null;
  return (
    <Notice tone={tones[status]} title={t(`${status}.title`)}>
      <p>{t.rich(`${status}.body`, { time: () => deadline && <Time at={deadline} timeZone={timeZone} /> })}</p>
    </Notice>
  );
}

export function Accept({ list, payable }: { list: DeskSlice; payable: Tally }): ReactNode {
  const t = useTranslations("desk.accept");
  const total = formatMoney(payable.totalMinor, list.order.currency, useLocale());
  const { count } = payable;
  return (
    <Card title={t("title")}>
      <Form action={acceptAction} hidden={{ list: list.reference }}>
        <p className="max-w-3xl">{count > 0 ? t("body", { hours: deskDeadlineHours }) : t("nothing")}</p>
        <Submit>{count > 0 ? t("button", { count, total }) : t("close")}</Submit>
      </Form>
    </Card>
  );
}

export function Downloads({ list, history }: { list: DeskSlice; history: AuditRow[] }): ReactNode {
  const t = useTranslations("desk.download");
  const downloads = history.filter(({ action }) => action === "slice.download");
  const last = downloads.at(-1);
  const path = `/desk/${list.reference}/download`;
  return (
    <Card title={t("title")}>
      <p>{t("body")}</p>
      <Notice tone="warn" title={t("again")}>
        {last &&
          t.rich("last", {
            count: downloads.length,
            name: last.actorName,
            time: () => <Time at={last.at} timeZone={list.timeZone} />,
          })}
      </Notice>
      <div className="flex flex-wrap gap-2">
        <a className={last || list.pending === 0 ? "button" : "button button-main"} href={`${path}?for=xlsx`}>
          {t("excel")}
        </a>
        <a className="button" href={`${path}?for=plain`}>
          {t("plain")}
        </a>
      </div>
    </Card>
  );
}
