import { text, wholeNumber } from "@/app/_lib/forms";

/** What `OptionFields` sent, for `batchOptionsInput`. An empty field clears its option. */
export function optionsFrom(
  form: FormData | URLSearchParams,
): Record<"startAt" | "priority" | "declaredCount" | "declaredTotal", unknown> {
  return {
    startAt: text(form, "startAt") ?? null,
    priority: text(form, "priority") ?? "normal",
    declaredCount: wholeNumber(form, "declaredCount") ?? null,
    declaredTotal: text(form, "declaredTotal") ?? null,
  };
}
