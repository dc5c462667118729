"use server";

import { getTranslations } from "next-intl/server";
import { refresh } from "next/cache";
import { redirect } from "next/navigation";
import { refused, text } from "@/app/_lib/forms";
import { oneOf } from "@/app/_lib/params";
import { requireActor } from "@/app/_lib/session";
import { getWords } from "@/app/_lib/words";
import type { FormState } from "@/components/form/state";
import { fail } from "@/lib/core/result";
import { saveEntry, setupLists } from "@/lib/setup/apply-setup";
import { changeRole } from "@/lib/setup/change-role";
import { listEntries } from "@/lib/setup/queries";
import { keyField, sectionsOf } from "./_form/sections";
import { entryFrom, fieldAt } from "./_form/setting";

export async function saveEntryAction(_previous: FormState, form: FormData): Promise<FormState> {
  const actor = await requireActor();
  const list = oneOf(setupLists, text(form, "list"));
  if (!list) return refused(fail("not_found"));
  const version = text(form, "version");
  const isNew = version === undefined;
  const entry = entryFrom(await sectionsOf(actor, list, isNew ? undefined : {}), form);
  const saved = await saveEntry(actor, list, entry, isNew, version);
  if (!saved.ok) {
    if (saved.code === "setup_code_taken") {
      return { fields: [{ name: keyField(list), message: (await getWords()).refusal(saved) }] };
    }
    if (saved.fields?.some(({ field }) => field === "version")) {
      return { error: (await getTranslations("setup.entry"))("stale") };
    }
    return refused(saved, (path) => fieldAt(path, form));
  }
  const { key: code } = saved.value;
  const key = list === "people" ? (await listEntries(actor, list, { subject: code })).items[0]?.key : code;
  // A new person still needs a role, and a new client a token.
  if (isNew && (list === "people" || list === "clients")) redirect(`/setup/${list}/${key}?added=1`);
  redirect(`/setup/${list}?${isNew ? "added" : "saved"}=${key}`);
}

async function roleChanged(form: FormData, change: "add" | "remove", role: unknown): Promise<FormState> {
  const result = await changeRole(await requireActor(), text(form, "subject") ?? "", change, role);
  if (!result.ok) return refused(result);
  refresh();
  return { done: (await getTranslations("setup.roles"))(change === "add" ? "added" : "removed") };
}

export async function addRoleAction(_previous: FormState, form: FormData): Promise<FormState> {
  return roleChanged(form, "add", entryFrom(await sectionsOf(await requireActor(), "role"), form));
}

export async function removeRoleAction(_previous: FormState, form: FormData): Promise<FormState> {
  return roleChanged(form, "remove", Object.fromEntries(new URLSearchParams(text(form, "held"))));
}
