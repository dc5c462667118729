"use server";

import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { refused, requestKey, text } from "@/app/_lib/forms";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import { forgetReading } from "@/lib/programmes/forget-reading";

export async function forgetAction(_previous: FormState, form: FormData): Promise<FormState> {
  const code = text(form, "programme") ?? "";
  const input = { kind: text(form, "kind"), part: text(form, "part") };
  const forgotten = await forgetReading(await requireActor(), code, input, requestKey(form));
  if (!forgotten.ok) return refused(forgotten);
  refresh();
  redirect(`/programmes/${encodeURIComponent(code)}?forgotten=1#answers`);
}
