"use server";

import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { refused, requestKey, text } from "@/app/_lib/forms";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import { approveBatch } from "@/lib/batches/approve-batch";
import { cancelBatch } from "@/lib/batches/cancel-batch";
import { recheckBatch } from "@/lib/batches/recheck-batch";
import { retryBatch } from "@/lib/batches/retry-batch";
import type { Actor } from "@/lib/core/access/actor";
import type { Result } from "@/lib/core/result";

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
