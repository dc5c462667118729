import { getLocale, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { positive, type PageProps } from "@/app/_lib/params";
import { shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Notice } from "@/components/notice";
import { Card, Facts, PageHeader } from "@/components/page";
import { Money, Time } from "@/components/values";
import { formatMoney } from "@/lib/core/money";
import { getFunding } from "@/lib/programmes/fundings";
import { programmeOf } from "../../programme-of";

export const generateMetadata = titled((t) => t("programmes.receipt.title"));

export default async function FundingPage(props: PageProps<"code" | "id">): Promise<ReactNode> {
  const programme = await programmeOf(props);
  const t = await getTranslations("programmes");
  const { code, name, currency, timeZone, balances } = programme;
  const funding = shown(await getFunding(programme, positive((await props.params).id) ?? 0));
  const amount = formatMoney(funding.amountMinor, currency, await getLocale());
  return (
    <>
      <PageHeader title={t("receipt.title")} back={{ href: `/programmes/${code}`, label: name }} />
      <div className="max-w-2xl space-y-6">
        <Notice tone="good" title={t("receipt.added", { amount, name })}>
          {t.rich("receipt.available", { amount: () => <Money minor={balances.available} currency={currency} /> })}
        </Notice>
        <Card>
          <Facts
            facts={[
              { label: t("fundings.amount"), value: amount },
              { label: t("fundings.reference"), value: <span className="reference">{funding.reference}</span> },
              { label: t("fundings.recordedBy"), value: funding.recordedBy },
              { label: t("fundings.recordedAt"), value: <Time at={funding.at} timeZone={timeZone} /> },
            ]}
          />
        </Card>
      </div>
    </>
  );
}
