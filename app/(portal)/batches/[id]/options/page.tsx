import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import type { PageProps } from "@/app/_lib/params";
import { titled } from "@/app/_lib/words";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Card, Columns, PageHeader } from "@/components/page";
import { OptionFields } from "../../option-fields";
import { changeOptionsAction } from "../actions";
import { ReplaceFile } from "../fixing";
import { loadBatch } from "../load";

export const generateMetadata = titled((t) => t("batches.options.title"));

export default async function OptionsPage(props: PageProps<"id">): Promise<ReactNode> {
  const view = await loadBatch(props);
  const { batch, details, path, name } = view;
  if (!details.may.recheck) redirect(path);
  const t = await getTranslations("batches.options");
  return (
    <>
      <PageHeader back={{ href: path, label: name }} title={t("title")} caption={t("caption")} />
      <Columns>
        <Card title={t("more")}>
          <Form action={changeOptionsAction} hidden={{ batch: batch.reference }}>
            <OptionFields timeZones={[batch.programme.timeZone]} batch={batch} />
            <Submit>{t("submit")}</Submit>
          </Form>
        </Card>
        {details.may.replace && (
          <Card title={t("rows")}>
            <ReplaceFile {...view} look="plain" />
          </Card>
        )}
      </Columns>
    </>
  );
}
