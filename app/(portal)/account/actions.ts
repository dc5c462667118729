"use server";

import { getTranslations } from "next-intl/server";
import { refresh } from "next/cache";
import { refused, text, wholeNumber } from "@/app/_lib/forms";
import { positive } from "@/app/_lib/params";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import { issueToken, revokeToken } from "@/lib/people/tokens";

export async function issueTokenAction(_previous: FormState, form: FormData): Promise<FormState> {
  const actor = await requireActor();
  const input = { label: text(form, "label"), days: wholeNumber(form, "days"), client: text(form, "client") };
  const issued = await issueToken(actor, input);
  if (!issued.ok) return refused(issued);
  refresh();
  return { done: (await getTranslations("account.tokens"))("issued"), secret: issued.value.token };
}

export async function revokeTokenAction(_previous: FormState, form: FormData): Promise<FormState> {
  const revoked = await revokeToken(await requireActor(), positive(text(form, "token")) ?? 0);
  const t = await getTranslations("account.tokens");
  refresh();
  return revoked.ok ? { done: t("revoked") } : { error: t("gone") };
}
