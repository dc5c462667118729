import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { PageHeader } from "@/components/page";
import { ReadOnlyNotice } from "./read-only-notice";
import { SetupTasks } from "./setup-tasks";

export const generateMetadata = titled((t) => t("setup.title"));

export default async function SetupPage(): Promise<ReactNode> {
  const actor = await requirePermission("setup.read");
  const t = await getTranslations("setup");
  return (
    <>
      <PageHeader title={t("title")} caption={t("caption")} />
      <ReadOnlyNotice actor={actor} />
      <SetupTasks actor={actor} />
    </>
  );
}
