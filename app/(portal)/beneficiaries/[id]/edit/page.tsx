import { getTranslations } from "next-intl/server";
import { notFound, redirect } from "next/navigation";
import type { ReactNode } from "react";
import { positive, type PageProps } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Choice, Field, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Card, PageHeader } from "@/components/page";
import { getBeneficiary } from "@/lib/beneficiaries/queries";
import { editAction } from "../../actions";
import { ProviderField } from "../../fields";

export const generateMetadata = titled((t) => t("beneficiaries.form.editTitle"));

export default async function EditBeneficiaryPage({ params }: PageProps<"id">): Promise<ReactNode> {
  const actor = await requireActor();
  const beneficiary = shown(await getBeneficiary(actor, positive((await params).id) ?? notFound()));
  if (!beneficiary.mayChange) redirect("/no-access");
  const t = await getTranslations("beneficiaries");
  const { id, version, payeeId, name, provider, accountEnding: ending } = beneficiary;
  return (
    <>
      <PageHeader back={{ href: `/beneficiaries/${id}`, label: payeeId }} title={t("form.editTitle")} />
      <Card>
        <Form key={version} action={editAction} hidden={{ id, version }}>
          <Field name="name" label={t("name")} defaultValue={name ?? ""} optional />
          <ProviderField chosen={provider?.code} />
          <Field
            name="account"
            label={t(ending ? "form.newAccount" : "account")}
            hint={ending ? t("form.newAccountHint", { ending }) : t("form.accountHint")}
            spellCheck={false}
            optional
          />
          {ending && <Choice name="removeAccount" label={t("form.removeAccount")} />}
          {ending && <p className="max-w-xl text-muted">{t("form.consequence")}</p>}
          <Submit>{t("form.save")}</Submit>
        </Form>
      </Card>
    </>
  );
}
