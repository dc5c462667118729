import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Notice } from "@/components/notice";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";

export function ReadOnlyNotice({ actor }: { actor: Actor }): ReactNode {
  const t = useTranslations("setup");
  return !can(actor, "setup.change") && <Notice>{t("readOnly")}</Notice>;
}
