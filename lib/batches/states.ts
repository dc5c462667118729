import type { BatchState } from "@/db/schema/batches";
import { fail, ok, type Result } from "@/lib/core/result";

export type BatchEvent = "recheck" | "leaveOut" | "approve" | "sendBack" | "pause" | "resume" | "cancel" | "retry";

/** What people may do in each state. Guards, buttons and tests all read this. The worker makes the other moves. */
export const batchMoves: Record<BatchState, Partial<Record<BatchEvent, BatchState>>> = {
  checking: { cancel: "cancelled" },
  needs_fixing: { recheck: "checking", leaveOut: "checking", cancel: "cancelled" },
  awaiting_approval: { recheck: "checking", approve: "paying", sendBack: "needs_fixing", cancel: "cancelled" },
  // Once approved, a batch ends only when every payment has: a payment that timed out may have arrived.
  scheduled: { pause: "paused", cancel: "paying" },
  paying: { pause: "paused", cancel: "paying", retry: "paying" },
  paused: { resume: "paying", cancel: "paying", retry: "paused" },
  completed: { retry: "completed" },
  cancelled: {},
};

export function nextState(state: BatchState, event: BatchEvent): Result<BatchState> {
  const next = batchMoves[state][event];
  return next ? ok(next) : fail("batch_wrong_state", { state });
}

export const unapprovedStates: BatchState[] = ["checking", "needs_fixing", "awaiting_approval"];
