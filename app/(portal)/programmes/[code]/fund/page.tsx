import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { requireActor } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { Card, PageHeader } from "@/components/page";
import { canInProgramme } from "@/lib/core/access/permissions";
import { decimalsOf, toDecimal } from "@/lib/core/money";
import { programmeOf } from "../programme-of";
import { WhoFunds } from "../who-funds";
import { checkFundingAction } from "./actions";

export const generateMetadata = titled((t) => t("programmes.fund.title"));

export default async function FundPage(props: PageProps<"code">): Promise<ReactNode> {
  const actor = await requireActor();
  const programme = await programmeOf(props);
  const t = await getTranslations("programmes.fund");
  const { code, name, currency } = programme;
  const { amount, reference } = await queryOf(props);
  const example = toDecimal(250_000n * 10n ** BigInt(decimalsOf(currency)), currency);
  return (
    <>
      <PageHeader
        title={t("title")}
        caption={t("caption", { name })}
        back={{ href: `/programmes/${code}`, label: name }}
      />
      {canInProgramme(actor, "programme.fund", programme) ? (
        <Card>
          <Form action={checkFundingAction} hidden={{ programme: code }}>
            <Field
              name="amount"
              label={t("amount", { currency })}
              hint={t("amountHint", { example })}
              defaultValue={amount}
              inputMode="decimal"
              className="input max-w-64"
            />
            <Field name="reference" label={t("reference")} hint={t("referenceHint")} defaultValue={reference} />
            <Submit>{t("continue")}</Submit>
          </Form>
        </Card>
      ) : (
        <Notice>
          <WhoFunds programme={programme} />
        </Notice>
      )}
    </>
  );
}
