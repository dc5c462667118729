import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { positive, type Query } from "@/app/_lib/params";
import { Field, Submit } from "@/components/form/fields";
import { FileUpload } from "@/components/form/file-upload";
import { Form } from "@/components/form/form";
import { Pager } from "@/components/list-controls";
import { Card } from "@/components/page";
import { ProblemList } from "@/components/problem-list";
import { listProblems } from "@/lib/core/problems";
import { recheckAction } from "./actions";
import type { BatchView } from "./load";

/** A faulty batch's problems, and the ways to put them right. */
export async function Fixing({ batch, details, path, query }: BatchView & { query: Query }): Promise<ReactNode> {
  const t = await getTranslations("batches.fix");
  const page = positive(query.page) ?? 1;
  const problems = await listProblems(batch.reference, page);
  return (
    <>
      <ProblemList
        problems={problems.items}
        count={batch.problemCount}
        downloadHref={`${path}/problems.csv`}
        pager={<Pager path={path} query={query} more={problems.more} at={{ page }} />}
      />
      {details.may.recheck && (
        <Card title={t("title")}>
          <div className="grid gap-x-10 gap-y-6 md:grid-cols-2">
            {details.may.replace && (
              <FileUpload key={batch.revision} url={`${path}/file`} then={path}>
                <Field type="file" name="file" label={t("file")} />
                <Submit>{t("replace")}</Submit>
              </FileUpload>
            )}
            <Form action={recheckAction} hidden={{ batch: batch.reference }}>
              <p>{t("recheckHint")}</p>
              <Submit look="plain">{t("recheck")}</Submit>
            </Form>
          </div>
        </Card>
      )}
    </>
  );
}
