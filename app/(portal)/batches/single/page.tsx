import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Card, PageHeader } from "@/components/page";
import { programmesWhere } from "@/lib/programmes/find-programme";
import { OptionFields } from "../option-fields";
import { ProgrammeFields } from "../programme-fields";
import { preparePaymentAction } from "./actions";

export const generateMetadata = titled((t) => t("batches.single.title"));

export default async function SinglePaymentPage(): Promise<ReactNode> {
  const programmes = await programmesWhere(await requirePermission("batch.prepare"), "batch.prepare");
  const t = await getTranslations("batches");
  return (
    <>
      <PageHeader
        title={t("single.title")}
        caption={t("single.caption")}
        back={{ href: "/batches", label: t("title") }}
      />
      <Card>
        <Form action={preparePaymentAction}>
          <ProgrammeFields programmes={programmes} />
          <Field name="payeeId" label={t("single.payeeId")} hint={t("new.columns.payee_id")} />
          <Field
            name="amount"
            label={t("fields.amount")}
            hint={t("options.amountHint")}
            inputMode="decimal"
            className="input max-w-60"
          />
          <Field name="narration" label={t("payment.narration")} optional />
          <Field name="instructionId" label={t("payment.instructionId")} optional />
          <OptionFields timeZones={programmes.map(({ timeZone }) => timeZone)} declared={false} />
          <Submit>{t("single.submit")}</Submit>
        </Form>
      </Card>
    </>
  );
}
