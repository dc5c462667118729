import { getTranslations } from "next-intl/server";
import type { FormState } from "@/components/form/state";
import type { Refusal } from "@/lib/core/result";
import { refused, text } from "./forms";

function filled(form: FormData, names: string[], prefix = ""): [string, string][] {
  return names.flatMap((name) => {
    const value = text(form, prefix + name);
    return value === undefined ? [] : [[name, value]];
  });
}

/** The answer given to a `ReadingQuestion`, for the use case to check. */
export function readingFrom(form: FormData): unknown {
  const columns = [...form.keys()].flatMap((name) => /^columns\.(.+)/.exec(name)?.[1] ?? []);
  return {
    ...Object.fromEntries(filled(form, ["decimal", "encoding", "sheet"])),
    ...(columns.length > 0 && { columns: Object.fromEntries(filled(form, columns, "columns.")) }),
  };
}

/** A group of radio buttons has no one field for a fault to point at. */
export async function refusedAnswer(refusal: Refusal): Promise<FormState> {
  return refusal.fields?.some(({ field }) => !field.startsWith("columns."))
    ? { error: (await getTranslations("reading"))("unanswered") }
    : refused(refusal);
}
