import type { BatchState } from "@/db/schema/batches";
import { fail, ok, type Result } from "@/lib/core/result";

export type BatchEvent = "recheck" | "approve" | "cancel" | "retry";

/** What people may do in each state. Guards, buttons and tests all read this. The worker makes the other moves. */
export const batchMoves: Record<BatchState, Partial<Record<BatchEvent, BatchState>>> = {
  checking: { cancel: "cancelled" },
  needs_fixing: { recheck: "checking", cancel: "cancelled" },
  awaiting_approval: { recheck: "checking", approve: "paying", cancel: "cancelled" },
  // Once approved, a batch ends only when every payment has: a payment that timed out may have arrived.
  scheduled: { cancel: "paying" },
  paying: { cancel: "paying", retry: "paying" },
  paused: { cancel: "paying", retry: "paused" },
  completed: { retry: "completed" },
  cancelled: {},
};

export function nextState(state: BatchState, event: BatchEvent): Result<BatchState> {
  const next = batchMoves[state][event];
  return next ? ok(next) : fail("batch_wrong_state", { state });
}

export const unapprovedStates: BatchState[] = ["checking", "needs_fixing", "awaiting_approval"];
