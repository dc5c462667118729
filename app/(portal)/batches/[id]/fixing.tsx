import { useTranslations } from "next-intl";
import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { positive, type Query } from "@/app/_lib/params";
import { getWords } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { FileUpload } from "@/components/form/file-upload";
import { Form } from "@/components/form/form";
import { Pager } from "@/components/list-controls";
import { Card } from "@/components/page";
import { ProblemList } from "@/components/problem-list";
import { db } from "@/db/client";
import { rowsToLeaveOut } from "@/lib/batches/leave-out";
import { listProblems } from "@/lib/core/problems";
import { isQuestion } from "@/lib/core/tables/reading";
import { Act } from "./act";
import { leaveOutAction, recheckAction } from "./actions";
import type { BatchView } from "./load";
import { BatchQuestion } from "./question";

export function ReplaceFile({ batch, path, look }: BatchView & { look?: "plain" }): ReactNode {
  const t = useTranslations("batches.fix");
  return (
    <FileUpload key={batch.revision} url={`${path}/file`} then={path}>
      <Field type="file" name="file" label={t("file")} />
      <Submit look={look}>{t("replace")}</Submit>
    </FileUpload>
  );
}

async function LeaveOut({ batch }: BatchView): Promise<ReactNode> {
  const [t, words, rows] = await Promise.all([
    getTranslations("batches.leftOut"),
    getWords(),
    rowsToLeaveOut(db(), batch),
  ]);
  if (!rows.ok) return <p className="text-muted">{words.refusal(rows)}</p>;
  return (
    <Form action={leaveOutAction} hidden={{ batch: batch.reference, rows: rows.value }} className="space-y-2">
      <p>{t("hint", { count: rows.value })}</p>
      <Submit look="plain">{t("submit", { count: rows.value })}</Submit>
    </Form>
  );
}

/** A faulty batch's problems, and the ways to put them right. */
export async function Fixing({ query, ...view }: BatchView & { query: Query }): Promise<ReactNode> {
  const { batch, details, path } = view;
  const t = await getTranslations("batches.fix");
  const page = positive(query.page) ?? 1;
  const problems = await listProblems(batch.reference, page);
  const asks = details.may.recheck && problems.items.some(isQuestion);
  return (
    <>
      {asks && <BatchQuestion {...view} />}
      {!asks && batch.problemCount > 0 && (
        <ProblemList
          problems={problems.items}
          count={batch.problemCount}
          downloadHref={`${path}/problems.csv`}
          pager={<Pager path={path} query={query} more={problems.more} at={{ page }} />}
        />
      )}
      {details.may.recheck && (
        <Card title={t(asks ? "instead" : "title")}>
          <div className="grid gap-x-10 gap-y-6 md:grid-cols-2">
            {details.may.replace && <ReplaceFile {...view} look={asks ? "plain" : undefined} />}
            <div className="space-y-6">
              <div className="space-y-2">
                <p>{t(batch.problemCount > 0 ? "recheckHint" : "resubmitHint")}</p>
                <Act batch={batch} action={recheckAction}>
                  {t("recheck")}
                </Act>
              </div>
              {batch.problemCount > 0 && batch.rowsRead > 0 && <LeaveOut {...view} />}
            </div>
          </div>
        </Card>
      )}
    </>
  );
}
