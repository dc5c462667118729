import { getFormatter, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { db } from "@/db/client";
import type { Reading } from "@/lib/core/tables/reading";
import { readingChoices, type FileKind } from "@/lib/programmes/readings";

/** The answers as words to go inside a sentence. Empty if there are none. */
export async function readingInWords({ columns = {}, ...others }: Reading = {}): Promise<string> {
  const t = await getTranslations("reading");
  return (await getFormatter()).list([
    ...(["sheet", "encoding", "decimal"] as const).flatMap((kind) => {
      const value = others[kind];
      return value ? t(`answers.${kind}`, { value }) : [];
    }),
    ...Object.entries(columns).map(([name, header]) => t("answers.column", { name, header })),
  ]);
}

/** One sentence on the answers that a programme's files of a kind fall back on, if there are any. */
export async function RememberedReading({
  programme,
  kind,
}: {
  programme: { id: number; name: string };
  kind: FileKind;
}): Promise<ReactNode> {
  const answers = await readingInWords((await readingChoices(db(), programme.id, kind, {})).remembered);
  if (!answers) return null;
  const t = await getTranslations("reading");
  return <p className="max-w-3xl text-muted">{t("remembered", { programme: programme.name, answers })}</p>;
}
