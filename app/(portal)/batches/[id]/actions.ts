"use server";

import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { refused, requestKey, text, wholeNumber } from "@/app/_lib/forms";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import { approveBatch } from "@/lib/batches/approve-batch";
import { changeBatchOptions } from "@/lib/batches/batch-options";
import { cancelBatch } from "@/lib/batches/cancel-batch";
import { leaveOutFaultyRows } from "@/lib/batches/leave-out";
import { recheckBatch } from "@/lib/batches/recheck-batch";
import { retryBatch } from "@/lib/batches/retry-batch";
import { pauseBatch, resumeBatch } from "@/lib/batches/running";
import { scheduleBatch } from "@/lib/batches/schedules";
import { sendBatchBack } from "@/lib/batches/send-back";
import type { Actor } from "@/lib/core/access/actor";
import type { Result } from "@/lib/core/result";
import { optionsFrom } from "../options";

type BatchUseCase = (actor: Actor, reference: string, requestKey?: string) => Promise<Result<{ id: string }>>;

/** Runs a use case on the form's batch, and goes to the batch that it answers with. */
async function onBatch(form: FormData, run: BatchUseCase): Promise<FormState> {
  const result = await run(await requireActor(), text(form, "batch") ?? "", requestKey(form));
  if (!result.ok) return refused(result);
  refresh();
  redirect(`/batches/${result.value.id}`);
}

export async function approveAction(_previous: FormState, form: FormData): Promise<FormState> {
  return onBatch(form, (actor, reference, key) =>
    approveBatch(actor, reference, { digest: text(form, "digest") }, key),
  );
}

export async function cancelAction(_previous: FormState, form: FormData): Promise<FormState> {
  return onBatch(form, cancelBatch);
}

export async function recheckAction(_previous: FormState, form: FormData): Promise<FormState> {
  return onBatch(form, recheckBatch);
}

export async function retryAction(_previous: FormState, form: FormData): Promise<FormState> {
  return onBatch(form, retryBatch);
}

export async function pauseAction(_previous: FormState, form: FormData): Promise<FormState> {
  return onBatch(form, pauseBatch);
}

export async function resumeAction(_previous: FormState, form: FormData): Promise<FormState> {
  return onBatch(form, resumeBatch);
}

export async function sendBackAction(_previous: FormState, form: FormData): Promise<FormState> {
  return onBatch(form, (actor, reference, key) =>
    sendBatchBack(actor, reference, { reason: text(form, "reason") }, key),
  );
}

export async function leaveOutAction(_previous: FormState, form: FormData): Promise<FormState> {
  return onBatch(form, (actor, reference, key) =>
    leaveOutFaultyRows(actor, reference, { rows: wholeNumber(form, "rows") }, key),
  );
}

export async function changeOptionsAction(_previous: FormState, form: FormData): Promise<FormState> {
  return onBatch(form, (actor, reference, key) => changeBatchOptions(actor, reference, optionsFrom(form), key));
}

export async function scheduleAction(_previous: FormState, form: FormData): Promise<FormState> {
  const daysBefore = form.has("stop") ? null : wholeNumber(form, "daysBefore");
  return onBatch(form, (actor, reference, key) => scheduleBatch(actor, reference, { daysBefore }, key));
}
