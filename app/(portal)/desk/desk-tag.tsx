import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Tag, type Tone } from "@/components/tag";
import type { DeskStatus } from "@/lib/desk/queries";

const tones: Record<DeskStatus, Tone> = {
  new: "warn",
  paused: "plain",
  cancelled: "plain",
  accepted: "info",
  overdue: "bad",
  finished: "good",
};

export function DeskTag({ status }: { status: DeskStatus }): ReactNode {
  return <Tag tone={tones[status]}>{useTranslations("desk.status")(status)}</Tag>;
}
