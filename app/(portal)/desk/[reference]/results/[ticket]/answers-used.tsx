import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { Notice } from "@/components/notice";
import { readingInWords } from "@/components/remembered-reading";
import type { ResultPreview } from "@/lib/desk/result-files";

/** A clerk cannot open the programme's page, so this is where they see an answer and take it back. */
export async function AnswersUsed({ list, preview }: { list: string; preview: ResultPreview }): Promise<ReactNode> {
  const t = await getTranslations("reading.results");
  const given = await readingInWords(preview.choices.given);
  const remembered = await readingInWords(preview.choices.remembered);
  if (!given && !remembered) return null;
  const again = (
    <Link className="button" href={`/desk/${list}/results/${preview.unansweredTicket}`}>
      {t("again")}
    </Link>
  );
  return (
    <Notice actions={again}>
      {given && <p>{t("given", { answers: given })}</p>}
      {remembered && <p>{t("remembered", { answers: remembered })}</p>}
    </Notice>
  );
}
