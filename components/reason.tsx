import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { decidedUnpaid, stops, type Stop } from "@/lib/payouts/source";

/** Why a payout did not arrive: our own words if it was ended here, and otherwise the provider's. */
export function Reason({ reason }: { reason: string }): ReactNode {
  const t = useTranslations("batches.stops");
  if (reason === decidedUnpaid) return t(reason);
  return Object.hasOwn(stops, reason) ? t(reason as Stop) : reason;
}
