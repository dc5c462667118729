import type { Tx } from "@/db/client";
import type { Permission } from "@/lib/core/access/permissions";
import { ok, type Result } from "@/lib/core/result";
import { runOnce, type Call, type Trail } from "@/lib/core/run-once";
import { batchSubject, lockBatch, type Batch } from "./find-batch";
import { nextState, type BatchEvent } from "./states";

interface Change extends Omit<Call, "subject"> {
  reference: string;
  permission: Permission;
  /** The move that the batch's state must allow. */
  event?: BatchEvent;
}

/** Runs a use case on a batch once it is locked, in the actor's scope and in a state that allows the move. */
export function changeBatch(
  { reference, permission, event, ...call }: Change,
  work: (tx: Tx, batch: Batch, trail: Trail) => Promise<Result<unknown>>,
): Promise<Result<{ id: string }>> {
  return runOnce({ ...call, subject: batchSubject(reference) }, async (tx, trail) => {
    const batch = await lockBatch(tx, call.actor, reference, permission);
    if (!batch.ok) return batch;
    const allowed = event ? nextState(batch.value.state, event) : batch;
    const done = allowed.ok ? await work(tx, batch.value, trail) : allowed;
    return done.ok ? ok({ id: batch.value.reference }) : done;
  });
}
