import type { FormState } from "@/components/form/state";
import type { Refusal } from "@/lib/core/result";
import { getWords } from "./words";

/** A field's trimmed text, or undefined if it was left empty. */
export function text(form: FormData | URLSearchParams, name: string): string | undefined {
  const value = form.get(name);
  return typeof value === "string" ? value.trim() || undefined : undefined;
}

/** For counts and settings, never for money. What is not a whole number is passed on, for the use case to refuse. */
export function wholeNumber(form: FormData | URLSearchParams, name: string): number | string | undefined {
  const value = text(form, name);
  return value && /^\d{1,15}$/.test(value) ? Number(value) : value;
}

export function requestKey(form: FormData | URLSearchParams): string | undefined {
  return text(form, "requestKey")
    ?.replace(/\P{ASCII}|\p{Cc}/gu, "")
    .slice(0, 100);
}

/** `nameOf` maps a path in the use case's input to the name of the field that it came from. */
export async function refused(refusal: Refusal, nameOf: (path: string) => string = (path) => path): Promise<FormState> {
  const words = await getWords();
  const fields = refusal.fields?.map((fault) => ({ name: nameOf(fault.field), message: words.fault(fault) }));
  return fields?.length ? { fields } : { error: words.refusal(refusal) };
}
