"use server";

import { getTranslations } from "next-intl/server";
import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { refused, requestKey, text, wholeNumber } from "@/app/_lib/forms";
import { positive } from "@/app/_lib/params";
import { readingFrom, refusedAnswer } from "@/app/_lib/reading";
import { requireActor } from "@/app/_lib/session";
import { hrefWith } from "@/components/list-controls";
import type { FormState } from "@/components/form/state";
import { answerImportQuestion } from "@/lib/beneficiaries/answer-question";
import { addBeneficiary, editBeneficiary, type SavedBeneficiary } from "@/lib/beneficiaries/edit-beneficiary";
import { findByAccount } from "@/lib/beneficiaries/find-by-account";
import type { Result } from "@/lib/core/result";

const idOf = (form: FormData): number => positive(text(form, "id")) ?? 0;

function showSaved(saved: Result<SavedBeneficiary>): Promise<FormState> {
  if (!saved.ok) return refused(saved);
  redirect(hrefWith(`/beneficiaries/${saved.value.id}`, { saved: saved.value.warning?.code ?? 1 }));
}

export async function addAction(_previous: FormState, form: FormData): Promise<FormState> {
  const fields = ["programme", "payeeId", "name", "provider", "account"].map((name) => [name, text(form, name)]);
  return showSaved(await addBeneficiary(await requireActor(), Object.fromEntries(fields), requestKey(form)));
}

export async function editAction(_previous: FormState, form: FormData): Promise<FormState> {
  const actor = await requireActor();
  const account = text(form, "account");
  const removes = form.has("removeAccount");
  if (account && removes) {
    return { fields: [{ name: "account", message: (await getTranslations("beneficiaries.form"))("removeOrReplace") }] };
  }
  return showSaved(
    await editBeneficiary(actor, idOf(form), {
      version: wholeNumber(form, "version"),
      name: text(form, "name") ?? null,
      provider: text(form, "provider") ?? null,
      account: removes ? null : account,
    }),
  );
}

export async function setActiveAction(_previous: FormState, form: FormData): Promise<FormState> {
  const step = text(form, "step") === "reactivate" ? "reactivate" : "deactivate";
  const input = { version: wholeNumber(form, "version"), active: step === "reactivate" };
  const saved = await editBeneficiary(await requireActor(), idOf(form), input);
  if (!saved.ok) return refused(saved);
  refresh();
  return { done: (await getTranslations("beneficiaries.page"))(`${step}.done`) };
}

export async function answerAction(_previous: FormState, form: FormData): Promise<FormState> {
  const reference = text(form, "import") ?? "";
  const answered = await answerImportQuestion(await requireActor(), reference, readingFrom(form), requestKey(form));
  if (!answered.ok) return refusedAnswer(answered);
  refresh();
  return {};
}

/** A POST, so that the number reaches no address, browser history or access log. */
export async function findAction(_previous: FormState, form: FormData): Promise<FormState> {
  const found = await findByAccount(await requireActor(), { account: text(form, "account") });
  if (found.ok) redirect(`/beneficiaries/${found.value.id}`);
  if (found.code !== "beneficiary_not_found") return refused(found);
  return { fields: [{ name: "account", message: (await getTranslations("beneficiaries.find"))("nobody") }] };
}
