import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Tag } from "@/components/tag";
import type { ImportView } from "@/lib/beneficiaries/import-queries";

const tones = { checking: "info", needs_fixing: "bad", done: "good" } as const;

export function ImportTag({ status }: Pick<ImportView, "status">): ReactNode {
  return <Tag tone={tones[status]}>{useTranslations("beneficiaries.import.statuses")(status)}</Tag>;
}
