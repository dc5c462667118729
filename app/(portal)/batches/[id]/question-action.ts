"use server";

import { refresh } from "next/cache";
import { requestKey, text } from "@/app/_lib/forms";
import { readingFrom, refusedAnswer } from "@/app/_lib/reading";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import { answerQuestion } from "@/lib/batches/answer-question";

export async function answerAction(_previous: FormState, form: FormData): Promise<FormState> {
  const input = { revision: Number(text(form, "revision")), reading: readingFrom(form) };
  const answered = await answerQuestion(await requireActor(), text(form, "batch") ?? "", input, requestKey(form));
  if (!answered.ok) return refusedAnswer(answered);
  refresh();
  return {};
}
