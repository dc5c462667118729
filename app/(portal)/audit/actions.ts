"use server";

import { getTranslations } from "next-intl/server";
import { refresh } from "next/cache";
import { refused } from "@/app/_lib/forms";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import { checkBooks } from "@/lib/reports/check-books";

export async function verifyBooksAction(): Promise<FormState> {
  const result = await checkBooks(await requireActor());
  if (!result.ok) return refused(result);
  const t = await getTranslations("audit.books");
  refresh();
  return result.value.faults.length === 0 ? { done: t("sound") } : { error: t("unsound") };
}
