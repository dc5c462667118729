import { and, desc, eq, isNotNull, isNull } from "drizzle-orm";
import { z } from "zod";
import { db, only, transact, type Executor, type Tx } from "@/db/client";
import { batches, schedules } from "@/db/schema/batches";
import { systemActor, type Actor } from "@/lib/core/access/actor";
import { audit } from "@/lib/core/audit/write";
import { parse } from "@/lib/core/parse";
import { fail, ok, type Result } from "@/lib/core/result";
import { cycleAt, cycleId } from "@/lib/programmes/cycles";
import { changeBatch } from "./change-batch";
import { batchSubject, selectBatches, updateBatch, withEditor, type Batch } from "./find-batch";
import { createBatch } from "./start-check";

export type Schedule = typeof schedules.$inferSelect;

const dayMs = 24 * 3600 * 1000;

export const scheduleInput = z.strictObject({
  daysBefore: z
    .int()
    .min(0)
    .max(60)
    .nullable()
    .describe("How long before a cycle begins its batch is prepared. Null stops the schedule"),
});

export async function scheduleOf(executor: Executor, batch: Batch): Promise<Schedule | undefined> {
  return (
    await executor
      .select()
      .from(schedules)
      .where(and(eq(schedules.id, batch.scheduleId ?? 0), isNull(schedules.stoppedAt)))
  )[0];
}

/** Only a list that was approved, and not then cancelled, can be repeated. A retry is not a cycle's list. */
export function canRepeat(batch: Batch): boolean {
  return batch.approvedAt !== null && batch.retryOfId === null && !batch.cancelAsked;
}

/** Starts, changes or stops the schedule that a batch belongs to. */
export function scheduleBatch(
  actor: Actor,
  reference: string,
  input: unknown,
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  const change = {
    actor,
    action: "batch.schedule",
    permission: "batch.prepare",
    reference,
    input,
    requestKey,
  } as const;
  return changeBatch(change, async (tx, batch, trail) => {
    const parsed = parse(scheduleInput, input);
    if (!parsed.ok) return parsed;
    const { daysBefore } = parsed.value;
    const [before] = await tx
      .select()
      .from(schedules)
      .where(eq(schedules.id, batch.scheduleId ?? 0))
      .for("no key update");
    const setter = { editorIds: withEditor(before?.editorIds ?? [], actor), createdBy: actor.name };
    if (batch.scheduleId !== null) {
      // A stopped schedule is revived, not replaced: it knows which cycles already have their batch.
      const changes = daysBefore === null ? { stoppedAt: new Date() } : { ...setter, daysBefore, stoppedAt: null };
      await tx.update(schedules).set(changes).where(eq(schedules.id, batch.scheduleId));
    } else if (daysBefore !== null) {
      if (!canRepeat(batch)) return fail("schedule_needs_approval");
      // It begins with the next cycle, even when an old batch is chosen: this one may have been paid another way.
      const lastCycle = [batch.cycle, cycleAt(batch.programme)].sort()[1] ?? batch.cycle;
      const { id } = only(
        await tx
          .insert(schedules)
          .values({ ...setter, firstBatchId: batch.id, daysBefore, lastCycle })
          .returning(),
      );
      await updateBatch(tx, batch, { scheduleId: id });
    }
    trail.change = { daysBefore };
    return ok(null);
  });
}

/** The latest approved list that a person supplied. Rows left out of one cycle's copy come back in the next. */
async function listToCopy(tx: Tx, schedule: Schedule): Promise<Batch | undefined> {
  const supplied = and(eq(batches.scheduleId, schedule.id), isNull(batches.copyOfId), isNotNull(batches.approvedAt));
  const found = await selectBatches(tx, supplied, { orderBy: desc(batches.id), limit: 100, offset: 0 });
  return found.find(canRepeat);
}

/** The first cycle from now on that has no batch yet, if its time has come. Cycles that have passed are not made up. */
function dueCycle({ programme }: Batch, { lastCycle, daysBefore }: Schedule, now: Date): string | undefined {
  const horizon = cycleAt(programme, new Date(now.getTime() + daysBefore * dayMs));
  for (let shift = 0; ; shift++) {
    const cycle = cycleAt(programme, now, shift);
    if (cycle > horizon) return undefined;
    if (cycle > lastCycle) return cycle;
  }
}

export async function prepareScheduledBatches(now = new Date()): Promise<void> {
  const isLive = isNull(schedules.stoppedAt);
  for (const { id } of await db().select({ id: schedules.id }).from(schedules).where(isLive)) {
    await transact(async (tx) => {
      const [schedule] = await tx
        .select()
        .from(schedules)
        .where(and(eq(schedules.id, id), isLive))
        .for("no key update");
      if (!schedule) return;
      const list = await listToCopy(tx, schedule);
      if (!list) return void (await tx.update(schedules).set({ stoppedAt: now }).where(eq(schedules.id, id)));
      const cycle = dueCycle(list, schedule, now);
      if (!cycle) return;
      await tx.update(schedules).set({ lastCycle: cycle }).where(eq(schedules.id, id));
      const { reference } = await createBatch(tx, {
        programmeId: list.programmeId,
        cycleId: await cycleId(tx, list.programmeId, cycle),
        scheduleId: id,
        copyOfId: list.id,
        sourceId: list.sourceId,
        urgent: list.urgent,
        preparedBy: schedule.createdBy,
        editorIds: [...new Set([...list.editorIds, ...schedule.editorIds])],
      });
      await audit(tx, systemActor("worker"), {
        action: "batch.repeat",
        subject: batchSubject(reference),
        change: { of: list.reference, cycle },
      });
    });
  }
}
