import { getLocale, getTranslations } from "next-intl/server";
import Link from "next/link";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import type { PageProps } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { Card, PageHeader } from "@/components/page";
import { formatMoney } from "@/lib/core/money";
import { tallyOf } from "@/lib/desk/desk-payouts";
import { getDeskSlice } from "@/lib/desk/queries";
import { restPaidAction } from "../actions";

export const generateMetadata = titled((t) => t("desk.rest.pageTitle"));

export default async function RestPaidPage({ params }: PageProps<"reference">): Promise<ReactNode> {
  const list = shown(await getDeskSlice(await requireActor(), (await params).reference));
  const t = await getTranslations("desk");
  const { reference } = list;
  const path = `/desk/${reference}`;
  const { remaining, pending, failed } = await tallyOf(list);
  const { count } = remaining;
  if (!list.deadline || count === 0) redirect(path);
  const total = formatMoney(remaining.totalMinor, list.order.currency, await getLocale());
  return (
    <>
      <PageHeader back={{ href: path, label: t("list.title", { reference }) }} title={t("rest.title", { count })} />
      <Card>
        <Form action={restPaidAction} hidden={{ list: reference, count }}>
          <Notice tone="warn" title={t("rest.warning")}>
            <p>{t("rest.body", { failed: failed.count })}</p>
            {pending.count > count && <p>{t("rest.disputed", { count: pending.count - count })}</p>}
          </Notice>
          <div className="flex flex-wrap gap-2">
            <Submit>{t("rest.button", { count, total })}</Submit>
            <Link className="button" href={path}>
              {t("rest.no")}
            </Link>
          </div>
        </Form>
      </Card>
    </>
  );
}
