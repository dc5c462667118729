import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { Card } from "@/components/page";
import { readingInWords } from "@/components/remembered-reading";
import { Table } from "@/components/table";
import type { Actor } from "@/lib/core/access/actor";
import { canInProgramme } from "@/lib/core/access/permissions";
import { listRememberedAnswers } from "@/lib/programmes/forget-reading";
import type { ProgrammeView } from "@/lib/programmes/queries";
import { forgetAction } from "./forget-action";

interface RememberedAnswersProps {
  actor: Actor;
  programme: ProgrammeView;
  justForgotten: boolean;
}

export async function RememberedAnswers({
  actor,
  programme,
  justForgotten,
}: RememberedAnswersProps): Promise<ReactNode> {
  const answers = await listRememberedAnswers(programme);
  if (answers.length === 0 && !justForgotten) return null;
  const t = await getTranslations("reading.list");
  const rows = await Promise.all(answers.map(async (row) => ({ ...row, answer: await readingInWords(row.reading) })));
  return (
    <Card id="answers" title={t("title")} flush>
      <div className="space-y-3 px-4 py-3 md:px-5">
        {justForgotten && <Notice tone="good">{t("forgotten")}</Notice>}
        {rows.length > 0 && <p className="text-muted">{t("intro")}</p>}
      </div>
      <Table
        caption={t("title")}
        rows={rows}
        columns={[
          { header: t("files"), cell: ({ kind, provider }) => t("kinds", { kind, provider: provider ?? "" }) },
          { header: t("answer"), cell: ({ answer }) => <p className="first-letter:uppercase">{answer}</p> },
          canInProgramme(actor, "batch.prepare", programme) && {
            header: t("action"),
            cell: ({ kind, part, answer }) => (
              <Form key={kind + part} action={forgetAction} hidden={{ programme: programme.code, kind, part }}>
                <Submit look="link" aria-label={t("forgetThis", { answer })}>
                  {t("forget")}
                </Submit>
              </Form>
            ),
          },
        ]}
      />
    </Card>
  );
}
