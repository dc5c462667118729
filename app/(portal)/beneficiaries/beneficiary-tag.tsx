import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Tag } from "@/components/tag";
import type { Obstacle } from "@/lib/beneficiaries/queries";

/** Whether they can be paid and, if not, why. */
export function BeneficiaryTag({ obstacle }: { obstacle: Obstacle | undefined }): ReactNode {
  const t = useTranslations("beneficiaries");
  if (!obstacle) return <Tag tone="good">{t("payable")}</Tag>;
  return <Tag tone={obstacle === "inactive" ? "plain" : "warn"}>{t(`obstacles.${obstacle}`)}</Tag>;
}
