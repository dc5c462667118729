import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { FileUpload } from "@/components/form/file-upload";
import { Notice } from "@/components/notice";
import { Card, Columns, Facts, PageHeader } from "@/components/page";
import { RememberedReading } from "@/components/remembered-reading";
import { batchColumns } from "@/lib/batches/read-batch";
import { isSandbox } from "@/lib/core/settings";
import { limits } from "@/lib/core/tables/limits";
import { programmesWhere } from "@/lib/programmes/find-programme";
import { OptionFields } from "../option-fields";
import { ProgrammeFields } from "../programme-fields";

export const generateMetadata = titled((t) => t("batches.new.title"));

function download(href: string, words: ReactNode): ReactNode {
  return (
    <a className="link" href={href} download>
      {words}
    </a>
  );
}

export default async function NewBatchPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("batch.prepare");
  const t = await getTranslations("batches");
  const programmes = await programmesWhere(actor, "batch.prepare");
  const columns = Object.keys(batchColumns) as (keyof typeof batchColumns)[];

  return (
    <>
      <PageHeader title={t("new.title")} caption={t("new.caption")} back={{ href: "/batches", label: t("title") }} />
      {isSandbox() && (
        <Notice>
          <p>
            {t.rich("new.sample", {
              beneficiaries: (words) => download("/samples/beneficiaries.csv", words),
              batch: (words) => download("/samples/batch.csv", words),
            })}
          </p>
        </Notice>
      )}
      <Columns>
        <Card>
          <FileUpload url="/batches/upload" then="/batches/:id">
            <ProgrammeFields programmes={programmes} chosen={(await queryOf(props)).programme} />
            <Field type="file" name="file" label={t("fields.file")} />
            <details>
              <summary className="link w-fit">{t("options.more")}</summary>
              <div className="space-y-4 pt-4">
                <OptionFields timeZones={programmes.map(({ timeZone }) => timeZone)} />
              </div>
            </details>
            <Submit>{t("new.submit")}</Submit>
          </FileUpload>
        </Card>
        <Card
          title={t("new.guide")}
          actions={
            <>
              {download("/batches/template.csv?for=xlsx", t("new.template"))}
              {download("/batches/template.csv", t("new.templateCsv"))}
            </>
          }
        >
          <p>{t("new.format", { rows: limits.rows, megabytes: limits.fileBytes / 2 ** 20 })}</p>
          <Facts facts={columns.map((name) => ({ label: name, value: t(`new.columns.${name}`) }))} />
          {programmes.map((programme) => (
            <RememberedReading key={programme.id} programme={programme} kind="batch" />
          ))}
        </Card>
      </Columns>
    </>
  );
}
