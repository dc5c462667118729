import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { requireActor } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { MessagePage } from "@/components/message-page";
import { WhomToAsk } from "../whom-to-ask";

export const generateMetadata = titled((t) => t("shell.forbidden.title"));

export default async function NoAccessPage(): Promise<ReactNode> {
  const actor = await requireActor();
  const t = await getTranslations("shell");
  return (
    <MessagePage title={t("forbidden.title")}>
      <WhomToAsk actor={actor} />
    </MessagePage>
  );
}
