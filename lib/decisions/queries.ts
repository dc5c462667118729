import { desc, eq } from "drizzle-orm";
import { db } from "@/db/client";
import { sliceEvents } from "@/db/schema/payouts";
import type { Actor } from "@/lib/core/access/actor";
import { canOnException, exceptionSubject, type Exception } from "@/lib/core/exceptions";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { ok, type Refusal, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { signOffsOf, type SignOff } from "@/lib/core/sign-offs";
import { findMatter, mayDecidePart, obstacleTo, remedyFor, type WaitingPayout } from "./matter";
import { proposalOf, type Proposal } from "./proposal";

export interface ExceptionFile {
  exception: Exception;
  /** The reference of the batch. */
  order: string;
  currency: string;
  remedy: ReturnType<typeof remedyFor>;
  mayDecidePart: boolean;
  waitingCount: number;
  /** Empty for those who may not see payees. While a proposal is open, only the payouts that it names. */
  waiting: Page<WaitingPayout>;
  /** What last passed between Annona and the provider, oldest first. */
  events: (typeof sliceEvents.$inferSelect)[];
  open?: { signOff: SignOff; proposal: Proposal; obstacle?: Refusal };
  /** Proposals that no longer wait for anyone, newest first. */
  earlier: SignOff[];
}

/** All that a person needs to propose or confirm. `after` is the last item of the page before. */
export async function getException(actor: Actor, id: number, after = 0): Promise<Result<ExceptionFile>> {
  const found = await auditedRead(actor, exceptionSubject(id), await findMatter(db(), actor, id));
  if (!found.ok) return found;
  const matter = found.value;
  const { exception, context, waiting } = matter;
  const [signOffs, events] = await Promise.all([
    signOffsOf(exceptionSubject(id)),
    db()
      .select()
      .from(sliceEvents)
      .where(eq(sliceEvents.sliceId, context.slice.id))
      .orderBy(desc(sliceEvents.id))
      .limit(pageSize),
  ]);
  const signOff = exception.closedAt ? undefined : signOffs.find(({ state }) => state === "open");
  const open = signOff && { signOff, proposal: proposalOf(signOff), obstacle: obstacleTo(proposalOf(signOff), matter) };
  const named = open && new Set([...open.proposal.paid, ...open.proposal.failed]);
  const visible = canOnException(actor, "beneficiary.read", exception) ? waiting : [];
  return ok({
    exception,
    order: context.order.reference,
    currency: context.order.currency,
    remedy: remedyFor(matter),
    mayDecidePart: mayDecidePart(context),
    waitingCount: waiting.length,
    waiting: pageOf(visible.filter(({ item }) => item > after && (named?.has(item) ?? true))),
    events: events.toReversed(),
    open,
    earlier: signOffs.filter((other) => other !== signOff),
  });
}
