"use server";

import { redirect } from "next/navigation";
import { refused, requestKey, text } from "@/app/_lib/forms";
import { requireActor } from "@/app/_lib/session";
import { getWords } from "@/app/_lib/words";
import type { FormState } from "@/components/form/state";
import { hrefWith } from "@/components/list-controls";
import { previewFunding } from "@/lib/programmes/fundings";
import { recordFunding } from "@/lib/programmes/record-funding";

function fundingIn(form: FormData): { code: string; input: { amount?: string; reference?: string } } {
  return {
    code: text(form, "programme") ?? "",
    input: { amount: text(form, "amount"), reference: text(form, "reference") },
  };
}

export async function checkFundingAction(_previous: FormState, form: FormData): Promise<FormState> {
  const { code, input } = fundingIn(form);
  const preview = await previewFunding(await requireActor(), code, input);
  if (preview.ok) redirect(hrefWith(`/programmes/${encodeURIComponent(code)}/fund/check`, input));
  if (preview.code !== "funding_repeated") return refused(preview);
  return { fields: [{ name: "reference", message: (await getWords()).refusal(preview) }] };
}

export async function recordFundingAction(_previous: FormState, form: FormData): Promise<FormState> {
  const { code, input } = fundingIn(form);
  const funding = await recordFunding(await requireActor(), code, input, requestKey(form));
  if (!funding.ok) return refused(funding);
  redirect(`/programmes/${encodeURIComponent(code)}/fundings/${funding.value.id}`);
}
