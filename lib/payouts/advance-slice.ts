import { and, eq, sql } from "drizzle-orm";
import { z } from "zod";
import { db, only, transact, type Tx } from "@/db/client";
import { payouts, sliceEvents } from "@/db/schema/payouts";
import { providers } from "@/db/schema/providers";
import { systemActor } from "@/lib/core/access/actor";
import { audit } from "@/lib/core/audit/write";
import { isBeingDecided, openExceptions } from "@/lib/core/exceptions";
import type { Jobs } from "@/lib/core/jobs";
import { awayFromSeat } from "@/lib/core/seats";
import { readSettings } from "@/lib/core/settings";
import { counted } from "@/lib/providers/calls";
import { railSettingsOf } from "@/lib/providers/rail-settings";
import { railFor } from "@/lib/rails";
import type { LookUpReply, Rail, SendReply } from "@/lib/rails/rail";
import { dispatch } from "./dispatch";
import { outcomesOf, railSliceOf } from "./rail-slice";
import { recordOutcomes } from "./record-outcomes";
import {
  comeBack,
  inSlice,
  loadSlice,
  lockSlice,
  noteEvent,
  pendingCount,
  sliceSubject,
  updateSlice,
  type SliceContext,
} from "./slices";

const minuteMs = 60_000;
const hourMs = 60 * minuteMs;

/** How long a clerk has to report on a list before it is put before a person. */
export const deskDeadlineMs = 72 * hourMs;

/** A request still on its way looks like one that never arrived, so "no record" is believed only after this. */
const resendAfterMs = 2000;

function unknownAfterMs(): number {
  return (
    readSettings(z.object({ ANNONA_UNKNOWN_MINUTES: z.coerce.number().min(0).default(15) })).ANNONA_UNKNOWN_MINUTES *
    minuteMs
  );
}

function msSince(moment: Date | null): number {
  return Date.now() - (moment?.getTime() ?? 0);
}

/** Books the provider's time for a slice, across all workers. Returns how long to wait if it is taken. */
async function throttle(tx: Tx, { provider, slice }: SliceContext): Promise<number> {
  if (!provider.paymentsPerMinute) return 0;
  const isProvider = eq(providers.id, provider.id);
  const waitMs = sql<number>`coalesce(ceil(extract(epoch from next_send_at - clock_timestamp()) * 1000), 0)::float8`;
  const turn = only(await tx.select({ waitMs }).from(providers).where(isProvider).for("no key update"));
  if (turn.waitMs > 0) return turn.waitMs;
  const nextSendAt = sql`clock_timestamp() + interval '1 minute' * ${slice.count} / ${provider.paymentsPerMinute}`;
  await tx.update(providers).set({ nextSendAt }).where(isProvider);
  return 0;
}

/** Commits a planned slice as sent, if its time has come. Gives it back only to the one job that must now send it. */
async function leave(tx: Tx, sliceId: number): Promise<SliceContext | undefined> {
  const context = await lockSlice(tx, sliceId);
  const { slice, order, provider } = context;
  if (slice.state !== "planned" || order.state === "waiting") return undefined;
  if (order.state === "open") {
    if (provider.rail === "desk") return undefined;
    const waitMs = await throttle(tx, context);
    if (waitMs > 0) {
      await comeBack(tx, context, waitMs);
      return undefined;
    }
  }
  const actor = systemActor("worker");
  await dispatch(tx, actor, context);
  if (context.slice.state !== "sent") return undefined;
  await noteEvent(tx, slice, "sent");
  await audit(tx, actor, {
    action: "slice.send",
    subject: sliceSubject(context),
    change: { count: pendingCount(context.slice) },
  });
  return context;
}

async function handToPerson(tx: Tx, context: SliceContext, detail?: string): Promise<void> {
  const { slice, order, provider } = context;
  const [last] = await tx
    .select()
    .from(sliceEvents)
    .where(eq(sliceEvents.sliceId, slice.id))
    .orderBy(sql`id desc`)
    .limit(1);
  const evidence = {
    pending: pendingCount(slice),
    sends: slice.sends,
    outsideReference: slice.outsideReference,
    detail: detail ?? last?.detail ?? "",
  };
  const subject = sliceSubject(context).reference;
  await openExceptions(tx, [
    { kind: "outcome_unknown", subject, programmeId: order.programmeId, providerId: provider.id, evidence },
  ]);
}

/** Keeps asking, less and less often, even after a person has been told. */
async function askAgain(tx: Tx, context: SliceContext, madeProgress: boolean): Promise<void> {
  const waitedMs = msSince(context.slice.sentAt);
  if (!madeProgress && waitedMs >= unknownAfterMs()) await handToPerson(tx, context);
  const idleAsks = madeProgress ? 0 : context.slice.idleAsks + 1;
  await comeBack(tx, context, Math.min(125 * 2 ** idleAsks, waitedMs > hourMs ? 5 * minuteMs : 30_000), { idleAsks });
}

/** Only the refusal of a slice's one and only send proves that nothing was paid. A resend may be refused as a repeat. */
async function onRefusal(tx: Tx, context: SliceContext, reason: string): Promise<void> {
  const { slice } = context;
  await noteEvent(tx, slice, "refused", reason);
  if (slice.sends > 1 || slice.paidCount > 0) return;
  const waiting = await tx
    .select({ item: payouts.item })
    .from(payouts)
    .where(and(inSlice(slice), eq(payouts.status, "pending")));
  await recordOutcomes(
    tx,
    systemActor("worker"),
    context,
    waiting.map(({ item }) => ({ item, status: "failed", reason })),
  );
}

/** Writes down a reply. Returns whether it brought any new outcome. */
async function onReply(tx: Tx, context: SliceContext, reply: SendReply | LookUpReply): Promise<boolean> {
  const pendingBefore = pendingCount(context.slice);
  if (reply.kind === "accepted" || reply.kind === "found") {
    if (Object.keys(context.slice.handle).length === 0) await noteEvent(tx, context.slice, "accepted");
    await updateSlice(tx, context, { handle: reply.handle });
  }
  if (reply.kind === "found") {
    await recordOutcomes(tx, systemActor("worker"), context, outcomesOf(context, reply.results));
  }
  if (reply.kind === "rejected") await onRefusal(tx, context, reply.reason);
  if (reply.kind === "unknown") await noteEvent(tx, context.slice, "no_answer", reply.reason);
  if (reply.kind === "no_record") await noteEvent(tx, context.slice, "no_record");
  return pendingCount(context.slice) < pendingBefore;
}

function mayResend({ slice, provider }: SliceContext, rail: Rail): boolean {
  return (
    rail.refusesRepeats &&
    slice.routeVersion === provider.routeVersion &&
    // A provider that once knew the slice and has lost it has lost its guard against repeats too.
    Object.keys(slice.handle).length === 0 &&
    msSince(slice.lastSentAt) >= resendAfterMs
  );
}

type Step = "send" | "lookUp";

/** Makes one call, outside any transaction, records the reply, and says what this job does next, if anything. */
async function call(rail: Rail, step: Step, before: SliceContext): Promise<[Step, SliceContext] | undefined> {
  const slice = await railSliceOf(before);
  // Reading and decrypting the payouts is work, so it is done before the seat is given up.
  if (step === "send") await slice.payouts();
  const reply = await awayFromSeat(() =>
    counted<SendReply | LookUpReply>(before.provider.id, step, () => rail[step](slice)),
  );
  return transact(async (tx) => {
    const context = await lockSlice(tx, before.slice.id);
    const madeProgress = await onReply(tx, context, reply);
    if (context.slice.state === "done" || context.slice.turn !== before.slice.turn) return undefined;
    if (reply.kind === "accepted") return ["lookUp", context];
    if (
      reply.kind === "no_record" &&
      mayResend(context, rail) &&
      !(await isBeingDecided(tx, sliceSubject(context).reference))
    ) {
      await updateSlice(tx, context, { sends: context.slice.sends + 1, lastSentAt: new Date() });
      await noteEvent(tx, context.slice, "resent");
      await audit(tx, systemActor("worker"), {
        action: "slice.send",
        subject: sliceSubject(context),
        change: { sends: context.slice.sends },
      });
      return ["send", context];
    }
    await askAgain(tx, context, madeProgress);
    return undefined;
  });
}

async function remindOfDesk(tx: Tx, context: SliceContext): Promise<void> {
  const leftMs = deskDeadlineMs - msSince(context.slice.sentAt);
  if (leftMs <= 0) await handToPerson(tx, context);
  await comeBack(tx, context, leftMs > 0 ? leftMs : 24 * hourMs);
}

/** Moves one slice a step toward its outcomes. Safe to run twice, and to kill at any point. */
export async function advanceSlice({ sliceId, turn }: Jobs["slice.advance"]): Promise<void> {
  const found = await loadSlice(db(), sliceId);
  const step = found.slice.state === "planned" ? "send" : "lookUp";
  // A cancel must get through to a planned slice even while its own job sleeps on a throttle.
  const isStale = found.slice.turn !== turn && !(step === "send" && found.order.state === "cancelled");
  if (found.slice.state === "done" || isStale) return;
  const context = step === "send" ? await transact((tx) => leave(tx, sliceId)) : found;
  if (!context) return;

  const rail = railFor(railSettingsOf(context.provider));
  if (!rail) {
    return transact(async (tx) => {
      const locked = await lockSlice(tx, sliceId);
      if (locked.slice.state === "sent" && locked.slice.turn === turn) await remindOfDesk(tx, locked);
    });
  }
  let next: [Step, SliceContext] | undefined = [step, context];
  while (next) next = await call(rail, ...next);
}

/** After a job's last try. The slice will be rescued and tried again, but a fault that lasts needs a person. */
export function abandonSlice({ sliceId }: Jobs["slice.advance"], reference: string): Promise<void> {
  return transact(async (tx) => {
    const context = await lockSlice(tx, sliceId);
    if (context.slice.state !== "done") {
      await handToPerson(tx, context, `The worker keeps failing on this slice. Its log has ${reference}`);
    }
  });
}
