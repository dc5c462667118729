import { getLocale, getTranslations } from "next-intl/server";
import Link from "next/link";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { requireActor } from "@/app/_lib/session";
import { getWords, titled } from "@/app/_lib/words";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { hrefWith } from "@/components/list-controls";
import { Notice } from "@/components/notice";
import { Card, Facts, PageHeader } from "@/components/page";
import { Money } from "@/components/values";
import { formatMoney, toDecimal } from "@/lib/core/money";
import { previewFunding } from "@/lib/programmes/fundings";
import { programmeOf } from "../../programme-of";
import { recordFundingAction } from "../actions";

export const generateMetadata = titled((t) => t("programmes.check.title"));

export default async function CheckFundingPage(props: PageProps<"code">): Promise<ReactNode> {
  const actor = await requireActor();
  const { code, name, currency, balances } = await programmeOf(props);
  const t = await getTranslations("programmes.check");
  const query = await queryOf(props);
  const typed = { amount: query.amount, reference: query.reference };
  const formHref = hrefWith(`/programmes/${code}/fund`, typed);
  const preview = await previewFunding(actor, code, typed);
  if (!preview.ok) {
    if (preview.code !== "funding_repeated") redirect(formHref);
    // Reached by going back from the receipt.
    return (
      <>
        <PageHeader title={t("title")} back={{ href: `/programmes/${code}`, label: name }} />
        <Notice tone="warn">{(await getWords()).refusal(preview)}</Notice>
      </>
    );
  }

  const { amountMinor, reference } = preview.value;
  const changeable = (value: ReactNode, label: string): ReactNode => (
    <div className="flex items-baseline justify-between gap-4">
      {value}
      <Link href={formHref} aria-label={label} className="link shrink-0">
        {t("change")}
      </Link>
    </div>
  );
  const money = (minor: bigint): ReactNode => <Money minor={minor} currency={currency} />;
  return (
    <>
      <PageHeader title={t("title")} caption={t("caption")} back={{ href: formHref, label: t("back") }} />
      <div className="max-w-2xl">
        <Card>
          <Form
            action={recordFundingAction}
            hidden={{ programme: code, amount: toDecimal(amountMinor, currency), reference }}
            className="space-y-6"
          >
            <div>
              <Facts
                facts={[
                  { label: t("programme"), value: name },
                  {
                    label: t("amount"),
                    value: changeable(<strong className="text-lg">{money(amountMinor)}</strong>, t("changeAmount")),
                  },
                  {
                    label: t("reference"),
                    value: changeable(<span className="reference">{reference}</span>, t("changeReference")),
                  },
                  { label: t("before"), value: money(balances.available) },
                  { label: t("after"), value: <strong>{money(balances.available + amountMinor)}</strong> },
                ]}
              />
            </div>
            <p>{t("warning")}</p>
            <Submit>{t("confirm", { amount: formatMoney(amountMinor, currency, await getLocale()), name })}</Submit>
          </Form>
        </Card>
      </div>
    </>
  );
}
