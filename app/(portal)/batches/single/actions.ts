"use server";

import { redirect } from "next/navigation";
import { refused, requestKey, text } from "@/app/_lib/forms";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import { preparePayment } from "@/lib/batches/single-payment";

const fields = ["programme", "cycle", "payeeId", "amount", "narration", "instructionId", "startAt", "priority"];

export async function preparePaymentAction(_previous: FormState, form: FormData): Promise<FormState> {
  const input = Object.fromEntries(fields.map((name) => [name, text(form, name)]));
  const result = await preparePayment(await requireActor(), input, requestKey(form));
  if (!result.ok) return refused(result);
  redirect(`/batches/${result.value.id}`);
}
