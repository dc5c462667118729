"use server";

import { getTranslations } from "next-intl/server";
import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { refused, requestKey, text, wholeNumber } from "@/app/_lib/forms";
import { readingFrom, refusedAnswer } from "@/app/_lib/reading";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import type { Result } from "@/lib/core/result";
import { recordTypedOutcomes } from "@/lib/desk/record-results";
import { answerResultQuestion, applyResultFile } from "@/lib/desk/result-files";
import { takeSlice } from "@/lib/desk/take-slice";

const listOf = (form: FormData): string => text(form, "list") ?? "";

export async function acceptAction(_previous: FormState, form: FormData): Promise<FormState> {
  const taken = await takeSlice(await requireActor(), listOf(form));
  if (!taken.ok) return refused(taken);
  redirect(`/desk/${taken.value.id}`);
}

/** A payout's fields are named `status:REFERENCE` and so on. One with nothing typed is left alone. */
function typedOutcomes(form: FormData): Record<string, string | undefined>[] {
  const references = [...form.keys()].flatMap((name) => /^status:(.+)/.exec(name)?.[1] ?? []);
  return references.flatMap((reference) => {
    const typed = {
      status: text(form, `status:${reference}`),
      providerReference: text(form, `providerReference:${reference}`),
      reason: text(form, `reason:${reference}`),
    };
    return Object.values(typed).some(Boolean) ? [{ reference, ...typed }] : [];
  });
}

async function recordTyped(form: FormData): Promise<FormState> {
  const outcomes = typedOutcomes(form);
  const recorded = await recordTypedOutcomes(await requireActor(), listOf(form), { outcomes }, requestKey(form));
  if (recorded.ok) {
    const t = await getTranslations("desk");
    return { done: t("payouts.done", { summary: t("summary", { ...recorded.value }) }) };
  }
  return refused(recorded, (path) => {
    const [, at = "0", field = "status"] = path.replace("provider_reference", "providerReference").split(".");
    return `${field}:${outcomes[Number(at)]?.reference}`;
  });
}

export async function recordAction(_previous: FormState, form: FormData): Promise<FormState> {
  const state = await recordTyped(form);
  if (state.done) refresh();
  return state;
}

function backToList(form: FormData): never {
  redirect(`/desk/${encodeURIComponent(listOf(form))}?recorded=1`);
}

export async function correctAction(_previous: FormState, form: FormData): Promise<FormState> {
  const state = await recordTyped(form);
  return state.done ? backToList(form) : state;
}

function finish(form: FormData, recorded: Result<unknown>): Promise<FormState> {
  return recorded.ok ? backToList(form) : refused(recorded);
}

export async function restPaidAction(_previous: FormState, form: FormData): Promise<FormState> {
  const input = { restPaid: wholeNumber(form, "count") };
  return finish(form, await recordTypedOutcomes(await requireActor(), listOf(form), input, requestKey(form)));
}

export async function answerAction(_previous: FormState, form: FormData): Promise<FormState> {
  const input = { ticket: text(form, "ticket") ?? "", reading: readingFrom(form) };
  const answered = await answerResultQuestion(await requireActor(), listOf(form), input, requestKey(form));
  if (!answered.ok) return refusedAnswer(answered);
  redirect(`/desk/${encodeURIComponent(listOf(form))}/results/${answered.value.id}`);
}

export async function applyFileAction(_previous: FormState, form: FormData): Promise<FormState> {
  const ticket = text(form, "ticket") ?? "";
  return finish(form, await applyResultFile(await requireActor(), listOf(form), ticket, requestKey(form)));
}
