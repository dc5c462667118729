import { db } from "@/db/client";
import type { Role } from "@/db/schema/people";
import { balancesOf } from "@/lib/core/ledger/accounts";
import type { Batch } from "./find-batch";

/** Everything that a batch can wait for, and who can end the wait. */
export const waits = {
  check: [],
  fix: ["payer"],
  funds: ["treasurer"],
  approval: ["approver"],
  start: [],
  resume: ["payer", "approver"],
  providers: ["clerk"],
} as const satisfies Record<string, Role[]>;
export type Wait = keyof typeof waits;

/** Undefined once the batch has ended. */
export async function waitOf(batch: Batch): Promise<Wait | undefined> {
  if (batch.state === "awaiting_approval") {
    const { available } = await balancesOf(db(), batch.programmeId);
    return available < batch.totalMinor + batch.feeMinor ? "funds" : "approval";
  }
  const byState = {
    checking: "check",
    needs_fixing: "fix",
    scheduled: "start",
    paused: "resume",
    paying: "providers",
  } as const;
  return batch.state === "completed" || batch.state === "cancelled" ? undefined : byState[batch.state];
}
