import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { FileUpload } from "@/components/form/file-upload";
import { Pager } from "@/components/list-controls";
import { Notice } from "@/components/notice";
import { Card, Columns, Empty, PageHeader } from "@/components/page";
import { RememberedReading } from "@/components/remembered-reading";
import { Table } from "@/components/table";
import { Aside, RecordLink, Time } from "@/components/values";
import { listImports } from "@/lib/beneficiaries/import-queries";
import { beneficiaryColumns } from "@/lib/beneficiaries/read-beneficiaries";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { isSandbox } from "@/lib/core/settings";
import { limits } from "@/lib/core/tables/limits";
import { programmesWhere } from "@/lib/programmes/find-programme";
import { listProviderNames } from "@/lib/providers/queries";
import { ProgrammeField } from "../fields";
import { ImportTag } from "../import-tag";

export const generateMetadata = titled((t) => t("beneficiaries.import.title"));

const path = "/beneficiaries/import";

async function Guide(): Promise<ReactNode> {
  const t = await getTranslations("beneficiaries.import");
  const codes = (await listProviderNames()).map(({ code }) => code).join(", ");
  return (
    <Card title={t("guide")}>
      <dl className="grid grid-cols-[auto_minmax(0,1fr)] items-baseline gap-x-4 gap-y-2">
        {(Object.keys(beneficiaryColumns) as (keyof typeof beneficiaryColumns)[]).map((column) => (
          <div key={column} className="contents">
            <dt className="reference font-semibold whitespace-nowrap">{column}</dt>
            <dd>{t(`columns.${column}`, { codes })}</dd>
          </div>
        ))}
      </dl>
      <p>{t("keeps")}</p>
      <p className="flex flex-wrap gap-x-6 gap-y-2">
        <a className="link" href={`${path}/template?for=xlsx`} download>
          {t("template")}
        </a>
        <a className="link" href={`${path}/template`} download>
          {t("templateCsv")}
        </a>
        {isSandbox() && (
          <a className="link" href="/samples/beneficiaries.csv" download>
            {t("sample")}
          </a>
        )}
      </p>
    </Card>
  );
}

async function Earlier({ actor, page }: { actor: Actor; page: number }): Promise<ReactNode> {
  const ui = await getTranslations("ui");
  const { items, more } = await listImports(actor, page);
  const t = await getTranslations("beneficiaries.import");
  return (
    <Card id="earlier" title={t("earlier")} flush>
      <Table
        caption={t("earlier")}
        rows={items}
        empty={<Empty title={t("empty")}>{t("emptyHint")}</Empty>}
        columns={[
          {
            header: t("reference"),
            cell: ({ reference, fileName }) => (
              <>
                <RecordLink href={`/beneficiaries/imports/${reference}`}>{reference}</RecordLink>
                <Aside>{fileName && <span className="wrap-anywhere">{fileName}</span>}</Aside>
              </>
            ),
          },
          {
            header: t("uploaded"),
            cell: ({ createdAt, programme, actorName }) => (
              <>
                <Time at={createdAt} timeZone={programme.timeZone} />
                <Aside>{actorName}</Aside>
              </>
            ),
          },
          {
            header: t("result"),
            cell: ({ status, added, changed, problemCount }) => (
              <>
                <ImportTag status={status} />
                <Aside>
                  {status === "done"
                    ? t("counts", { added, changed })
                    : problemCount > 0 && ui("problems.title", { count: problemCount })}
                </Aside>
              </>
            ),
          },
        ]}
      />
      <Pager path={path} query={{}} more={more} at={{ page }} anchor="earlier" />
    </Card>
  );
}

export default async function ImportPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("beneficiary.read");
  const t = await getTranslations("beneficiaries");
  const query = await queryOf(props);
  const programmes = await programmesWhere(actor, "beneficiary.change");
  const hint = t("import.limits", { rows: limits.rows, gigabytes: limits.fileBytes / 1024 ** 3 });
  return (
    <>
      <PageHeader
        back={{ href: "/beneficiaries", label: t("title") }}
        title={t("import.title")}
        caption={t("import.caption")}
      />
      {can(actor, "beneficiary.change") ? (
        <Columns>
          <Card title={t("import.upload")}>
            <FileUpload url={`${path}/upload`} then="/beneficiaries/imports/:id">
              <ProgrammeField actor={actor} chosen={query.programme} />
              <Field type="file" name="file" label={t("import.file")} hint={hint} />
              <p className="text-muted">{t("import.allOrNothing")}</p>
              {programmes.map((programme) => (
                <RememberedReading key={programme.id} programme={programme} kind="beneficiaries" />
              ))}
              <Submit>{t("import.button")}</Submit>
            </FileUpload>
          </Card>
          <Guide />
        </Columns>
      ) : (
        <Notice>{t("import.onlyPayers")}</Notice>
      )}
      <Earlier actor={actor} page={positive(query.page) ?? 1} />
    </>
  );
}
