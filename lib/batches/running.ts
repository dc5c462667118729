import { and, eq, isNull, lte } from "drizzle-orm";
import { db, transact, type Tx } from "@/db/client";
import { batches, type BatchState } from "@/db/schema/batches";
import { systemActor, type Actor } from "@/lib/core/access/actor";
import { audit } from "@/lib/core/audit/write";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { countUnsent, lockOrder, setOrderState } from "@/lib/payouts/orders";
import { batchSourceKind, batchSubject, findBatch, lockBatchById, updateBatch, type Batch } from "./find-batch";
import { nextState } from "./states";

// Starting, pausing and resuming. All of them govern only what has not been sent.

export interface BatchStatus {
  id: string;
  status: BatchState;
}

/** A slice that is leaving locks its order and then its batch. The other way round, the two would deadlock. */
async function lockRunningById(tx: Tx, id: number): Promise<Batch> {
  await lockOrder(tx, batchSourceKind, id);
  return lockBatchById(tx, id);
}

export async function lockRunning(tx: Tx, actor: Actor, reference: string): Promise<Result<Batch>> {
  const found = await findBatch(tx, actor, reference, "batch.stop");
  return found.ok ? ok(await lockRunningById(tx, found.value.id)) : found;
}

/** What an approved batch is while nobody holds it back. */
export function runningState({ startAt }: Batch): "scheduled" | "paying" {
  return startAt && startAt > new Date() ? "scheduled" : "paying";
}

export function pauseBatch(actor: Actor, reference: string, requestKey?: string): Promise<Result<BatchStatus>> {
  return runOnce({ actor, action: "batch.pause", subject: batchSubject(reference), requestKey }, async (tx) => {
    const batch = await lockRunning(tx, actor, reference);
    if (!batch.ok) return batch;
    const next = nextState(batch.value.state, "pause");
    if (!next.ok) return next;
    if (batch.value.cancelAsked || (await setOrderState(tx, batchSourceKind, batch.value.id, "waiting")) === 0) {
      return fail("batch_already_sent");
    }
    await updateBatch(tx, batch.value, { state: next.value, pausedBy: actor.name });
    return ok({ id: batch.value.reference, status: next.value });
  });
}

export function resumeBatch(actor: Actor, reference: string, requestKey?: string): Promise<Result<BatchStatus>> {
  return runOnce({ actor, action: "batch.resume", subject: batchSubject(reference), requestKey }, async (tx) => {
    const locked = await lockRunning(tx, actor, reference);
    if (!locked.ok) return locked;
    const batch = locked.value;
    const allowed = nextState(batch.state, "resume");
    if (!allowed.ok) return allowed;
    const state = runningState(batch);
    await updateBatch(tx, batch, {
      state,
      pausedBy: null,
      paidAtResume: batch.paidCount,
      failedAtResume: batch.failedCount,
    });
    if (state === "paying") await setOrderState(tx, batchSourceKind, batch.id, "open");
    return ok({ id: batch.reference, status: state });
  });
}

/** Outcomes since the batch started, or was last resumed. */
export function recentOutcomes(batch: Batch): { failed: number; outcomes: number } {
  const failed = batch.failedCount - batch.failedAtResume;
  return { failed, outcomes: failed + batch.paidCount - batch.paidAtResume };
}

/** Many failures point to a wrong file or a broken provider, so the rest of a locked batch waits for a person. */
export async function pauseIfFailing(tx: Tx, batch: Batch): Promise<void> {
  const { pauseAbovePercent, pauseAfterOutcomes } = batch.programme;
  const { failed, outcomes } = recentOutcomes(batch);
  const isFailing = outcomes >= pauseAfterOutcomes && failed * 100 > outcomes * pauseAbovePercent;
  if (
    !isFailing ||
    batch.state !== "paying" ||
    batch.cancelAsked ||
    (await countUnsent(tx, batchSourceKind, batch.id)) === 0
  ) {
    return;
  }
  await setOrderState(tx, batchSourceKind, batch.id, "waiting");
  await updateBatch(tx, batch, { state: "paused", pausedBy: null });
  await audit(tx, systemActor("worker"), {
    action: "batch.pause",
    subject: batchSubject(batch.reference),
    change: { failed, outcomes },
  });
}

export async function startDueBatches(): Promise<void> {
  const isDue = and(isNull(batches.finishedAt), eq(batches.state, "scheduled"), lte(batches.startAt, new Date()));
  for (const { id } of await db().select({ id: batches.id }).from(batches).where(isDue)) {
    await transact(async (tx) => {
      const batch = await lockRunningById(tx, id);
      if (batch.state !== "scheduled") return;
      await updateBatch(tx, batch, { state: "paying" });
      await setOrderState(tx, batchSourceKind, id, "open");
      await audit(tx, systemActor("worker"), { action: "batch.start", subject: batchSubject(batch.reference) });
    });
  }
}
