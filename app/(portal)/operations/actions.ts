"use server";

import { redirect } from "next/navigation";
import { refused, requestKey, text } from "@/app/_lib/forms";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import { rerunJob } from "@/lib/operations/dead-jobs";

export async function rerunAction(_previous: FormState, form: FormData): Promise<FormState> {
  const queued = await rerunJob(await requireActor(), text(form, "job") ?? "", requestKey(form));
  if (!queued.ok) return refused(queued);
  redirect("/operations?queued=1");
}
