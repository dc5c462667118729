import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { titled } from "@/app/_lib/words";
import { PageHeader } from "@/components/page";
import { LeftOut } from "../left-out";
import { loadBatch } from "../load";

export const generateMetadata = titled((t) => t("batches.leftOut.title"));

export default async function LeftOutPage(props: PageProps<"id">): Promise<ReactNode> {
  const view = await loadBatch(props);
  if (view.batch.leftOutCount === 0) redirect(view.path);
  const t = await getTranslations("batches.leftOut");
  return (
    <>
      <PageHeader back={{ href: view.path, label: view.name }} title={t("title")} caption={t("caption")} />
      <LeftOut {...view} query={await queryOf(props)} />
    </>
  );
}
