import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { stops, type Stop } from "@/lib/payouts/source";

/** Why a payout did not arrive: our own words if Annona stopped it, and otherwise the provider's. */
export function Reason({ reason }: { reason: string }): ReactNode {
  const t = useTranslations("batches.stops");
  return Object.hasOwn(stops, reason) ? t(reason as Stop) : reason;
}
