import { batchSourceKind } from "@/lib/batches/find-batch";
import { batchSource } from "@/lib/batches/payout-source";
import { registerSignOff } from "@/lib/core/sign-offs";
import { settleException } from "@/lib/decisions/confirm";
import { proposalKind } from "@/lib/decisions/proposal";
import { registerSource } from "@/lib/payouts/source";

/** Connects the features that must not import one another. Every process calls it before its first use case. */
export function wireFeatures(): void {
  registerSource(batchSourceKind, batchSource);
  registerSignOff(proposalKind, settleException);
}
