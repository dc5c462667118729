import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { BatchState } from "@/db/schema/batches";
import type { PayoutStatus } from "@/db/schema/payouts";
import { Tag, type Tone } from "./tag";

const batchTones: Record<BatchState, Tone> = {
  checking: "info",
  needs_fixing: "bad",
  awaiting_approval: "warn",
  scheduled: "info",
  paying: "info",
  paused: "warn",
  completed: "good",
  cancelled: "plain",
};

export function BatchTag({ state }: { state: BatchState }): ReactNode {
  return <Tag tone={batchTones[state]}>{useTranslations("batches.states")(state)}</Tag>;
}

const paymentTones = {
  paid: "good",
  failed: "bad",
  returned: "bad",
  cancelled: "plain",
  unsent: "plain",
  unconfirmed: "info",
} as const;

/** A pending payment says whether it has left. One that timed out is "awaiting confirmation", never "failed". */
export function PaymentTag({ status, sent = true }: { status: PayoutStatus; sent?: boolean }): ReactNode {
  const shown = status === "pending" ? (sent ? "unconfirmed" : "unsent") : status;
  return <Tag tone={paymentTones[shown]}>{useTranslations("batches.statuses")(shown)}</Tag>;
}
