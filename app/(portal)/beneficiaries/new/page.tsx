import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Card, PageHeader } from "@/components/page";
import { addAction } from "../actions";
import { ProgrammeField, ProviderField } from "../fields";

export const generateMetadata = titled((t) => t("beneficiaries.form.addTitle"));

export default async function NewBeneficiaryPage(): Promise<ReactNode> {
  const actor = await requirePermission("beneficiary.change");
  const t = await getTranslations("beneficiaries");
  return (
    <>
      <PageHeader back={{ href: "/beneficiaries", label: t("title") }} title={t("form.addTitle")} />
      <Card>
        <Form action={addAction}>
          <ProgrammeField actor={actor} />
          <Field name="payeeId" label={t("payeeId")} hint={t("form.payeeIdHint")} spellCheck={false} />
          <Field name="name" label={t("name")} optional />
          <ProviderField />
          <Field name="account" label={t("account")} hint={t("form.accountHint")} spellCheck={false} optional />
          <Submit>{t("form.add")}</Submit>
        </Form>
      </Card>
    </>
  );
}
