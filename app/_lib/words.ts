import type { Metadata } from "next";
import { getTranslations } from "next-intl/server";
import type { Fault, Refusal } from "@/lib/core/result";

export interface Words {
  refusal(refusal: Refusal): string;
  fault(fault: Fault): string;
}

/** Puts refusals and faults into the reader's language. */
export async function getWords(): Promise<Words> {
  const t = await getTranslations();
  return {
    refusal: ({ code, params }) => t(`errors.${code}`, params),
    fault: ({ code, params }) => t(`faults.${code}`, params),
  };
}

type Translate = Awaited<ReturnType<typeof getTranslations<never>>>;

/** A page's `generateMetadata`, for a title that depends on no record. */
export function titled(title: (t: Translate) => string): () => Promise<Metadata> {
  return async () => ({ title: title(await getTranslations()) });
}
