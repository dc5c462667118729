import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Notice } from "@/components/notice";
import { ReadingQuestion } from "@/components/reading-question";
import { mayAnswer, openImportQuestion } from "@/lib/beneficiaries/answer-question";
import type { ImportView } from "@/lib/beneficiaries/import-queries";
import type { Actor } from "@/lib/core/access/actor";
import { questionCodeOf } from "@/lib/programmes/open-question";
import { answerAction } from "../../actions";

interface StoppedProps {
  actor: Actor;
  upload: ImportView;
  uploadAgain: ReactNode;
  problems: ReactNode;
}

/** An import that did not go through: the question that it waits on, or else its problems. */
export async function Stopped({ actor, upload, uploadAgain, problems }: StoppedProps): Promise<ReactNode> {
  const t = await getTranslations();
  const question = await openImportQuestion(actor, upload);
  if (question) {
    return (
      <>
        <Notice tone="warn" title={t("reading.import.waiting")}>
          {t("reading.import.yours")}
        </Notice>
        <ReadingQuestion question={question} action={answerAction} hidden={{ import: upload.reference }} />
      </>
    );
  }
  const isTheirs = upload.personId !== null && !mayAnswer(actor, upload) && (await questionCodeOf(upload.reference));
  return (
    <>
      <Notice tone="bad" title={t("beneficiaries.imported.refused")} actions={uploadAgain}>
        {isTheirs
          ? t("reading.import.theirs", { name: upload.actorName })
          : t("beneficiaries.imported.refusedBody", { count: upload.problemCount })}
      </Notice>
      {problems}
    </>
  );
}
