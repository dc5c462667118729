import { getLocale, getTranslations } from "next-intl/server";
import { notFound, redirect } from "next/navigation";
import type { ReactNode } from "react";
import { positive, type PageProps } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { Card, Facts, PageHeader } from "@/components/page";
import { Reason } from "@/components/reason";
import { MaskedAccount } from "@/components/values";
import { formatMoney } from "@/lib/core/money";
import { payoutReference } from "@/lib/core/references";
import { deskPayout } from "@/lib/desk/desk-payouts";
import { getDeskSlice } from "@/lib/desk/queries";
import { correctAction } from "../../actions";

export const generateMetadata = titled((t) => t("desk.correct.title"));

export default async function CorrectPayoutPage(props: PageProps<"reference" | "item">): Promise<ReactNode> {
  const params = await props.params;
  const list = shown(await getDeskSlice(await requireActor(), params.reference));
  const payout = (await deskPayout(list, positive(params.item) ?? 0)) ?? notFound();
  const path = `/desk/${list.reference}`;
  if (payout.status !== "failed") redirect(path);
  const t = await getTranslations("desk");
  const reference = payoutReference(list.order.reference, payout.item);
  const amount = formatMoney(BigInt(payout.amountMinor), list.order.currency, await getLocale());
  return (
    <>
      <PageHeader
        back={{ href: path, label: t("list.title", { reference: list.reference }) }}
        title={t("correct.title")}
      />
      <Notice tone="warn" title={t("correct.warning")}>
        {t("correct.body")}
      </Notice>
      <Card>
        <Facts
          facts={[
            { label: t("payouts.reference"), value: <span className="reference">{reference}</span> },
            { label: t("payouts.payee"), value: [payout.payeeId, payout.payeeName].filter(Boolean).join(" · ") },
            { label: t("payouts.account"), value: <MaskedAccount ending={payout.accountEnding} /> },
            { label: t("payouts.amount"), value: amount },
            { label: t("correct.reason"), value: payout.reason && <Reason reason={payout.reason} /> },
          ]}
        />
      </Card>
      <Card>
        <Form action={correctAction} hidden={{ list: list.reference, [`status:${reference}`]: "paid" }}>
          <Field name={`providerReference:${reference}`} label={t("payouts.providerReference")} optional />
          <Submit look="danger">{t("correct.button", { amount })}</Submit>
        </Form>
      </Card>
    </>
  );
}
