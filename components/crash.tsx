"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { MessagePage } from "./message-page";

/** Shown when a page throws. The digest is in the log, beside the cause. */
export function Crash({ error }: { error: Error & { digest?: string } }): ReactNode {
  const t = useTranslations("ui.crash");
  return (
    <MessagePage title={t("title")}>
      <p>{t("body")}</p>
      {error.digest && <p>{t("reference", { reference: error.digest })}</p>}
      <button type="button" className="button button-main" onClick={() => location.reload()}>
        {t("retry")}
      </button>
    </MessagePage>
  );
}
