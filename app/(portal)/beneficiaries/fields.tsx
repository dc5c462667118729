import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Select } from "@/components/form/fields";
import type { Actor } from "@/lib/core/access/actor";
import { programmesWhere } from "@/lib/programmes/find-programme";
import { listProviderNames } from "@/lib/providers/queries";

export async function ProgrammeField({ actor, chosen }: { actor: Actor; chosen?: string }): Promise<ReactNode> {
  const t = await getTranslations("beneficiaries.form");
  const programmes = await programmesWhere(actor, "beneficiary.change");
  const options = programmes.map(({ code, name }) => ({ value: code, label: name }));
  // Any of them will do unless they differ in organisation or country, and then a default would be a trap.
  const matters = new Set(programmes.map(({ organisationId, country }) => `${organisationId} ${country}`)).size > 1;
  if (matters) options.unshift({ value: "", label: t("choose") });
  return (
    <Select name="programme" label={t("programme")} hint={t("programmeHint")} options={options} defaultValue={chosen} />
  );
}

export async function ProviderField({ chosen }: { chosen?: string }): Promise<ReactNode> {
  const t = await getTranslations("beneficiaries");
  const providers = (await listProviderNames()).map(({ code, name }) => ({ value: code, label: name }));
  const options = [{ value: "", label: t("form.noProvider") }, ...providers];
  return <Select name="provider" label={t("provider")} options={options} defaultValue={chosen} optional />;
}
