import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Field, Submit } from "@/components/form/fields";
import { FileUpload } from "@/components/form/file-upload";
import { Card } from "@/components/page";

export function ResultUpload({ reference, title }: { reference: string; title: string }): ReactNode {
  const t = useTranslations("desk.file");
  return (
    <Card title={title}>
      <FileUpload url={`/desk/${reference}/results`} then={`/desk/${reference}/results/:id`}>
        <Field type="file" name="file" label={t("label")} hint={t("hint")} />
        <Submit look="plain">{t("button")}</Submit>
      </FileUpload>
    </Card>
  );
}
