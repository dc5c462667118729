import { getLocale, getTranslations } from "next-intl/server";
import type { PageProps } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import type { Batch } from "@/lib/batches/find-batch";
import { detailsOf, getBatch, type BatchDetails } from "@/lib/batches/queries";
import type { Actor } from "@/lib/core/access/actor";
import { formatMoney } from "@/lib/core/money";

/** What every page about one batch starts from. */
export interface BatchView {
  actor: Actor;
  batch: Batch;
  details: BatchDetails;
  path: string;
  name: string;
  /** An amount in the batch's currency, for use inside a sentence. */
  money(minor: bigint): string;
}

export async function loadBatch({ params }: PageProps<"id">): Promise<BatchView> {
  const actor = await requireActor();
  const batch = shown(await getBatch(actor, (await params).id));
  const [t, locale, details] = await Promise.all([getTranslations("batches"), getLocale(), detailsOf(actor, batch)]);
  return {
    actor,
    batch,
    details,
    path: `/batches/${batch.reference}`,
    name: t("name", { programme: batch.programme.name, cycle: batch.cycle }),
    money: (minor) => formatMoney(minor, batch.programme.currency, locale),
  };
}
