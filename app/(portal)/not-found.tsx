import { useTranslations } from "next-intl";
import Link from "next/link";
import type { ReactNode } from "react";
import { MessagePage } from "@/components/message-page";

export default function NotFound(): ReactNode {
  const t = useTranslations("shell.notFound");
  return (
    <MessagePage title={t("title")}>
      <p>{t("body")}</p>
      <Link className="link" href="/">
        {t("home")}
      </Link>
    </MessagePage>
  );
}
