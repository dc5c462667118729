import type { Tx } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { audit } from "@/lib/core/audit/write";
import { closeExceptions } from "@/lib/core/exceptions";
import { ok, type Result } from "@/lib/core/result";
import type { SignOff, SignOffHandler } from "@/lib/core/sign-offs";
import { recordOutcomes, type Outcome } from "@/lib/payouts/record-outcomes";
import { sliceSubject } from "@/lib/payouts/slices";
import { decidedUnpaid } from "@/lib/payouts/source";
import { lockMatter, obstacleTo } from "./matter";
import { countOf, proposalOf, type Proposal } from "./proposal";
import { startWatching } from "./watch";

function outcomesIn(proposal: Proposal): Outcome[] {
  // A reference for many payouts is a letter's or a statement's, and stays with the proposal.
  const providerReference = countOf(proposal) === 1 ? proposal.providerReference : undefined;
  return (["paid", "failed"] as const).flatMap((status) =>
    proposal[status].map((item) => ({ item, status, providerReference, reason: decidedUnpaid })),
  );
}

async function onConfirmed(tx: Tx, actor: Actor, signOff: SignOff): Promise<Result<null>> {
  const locked = await lockMatter(tx, actor, Number(signOff.subject));
  if (!locked.ok) return locked;
  const { exception, context } = locked.value;
  const proposal = proposalOf(signOff);
  const obstacle = obstacleTo(proposal, locked.value);
  if (obstacle) return obstacle;

  if (countOf(proposal) > 0) {
    const { paid, failed } = await recordOutcomes(tx, actor, context, outcomesIn(proposal));
    await startWatching(tx, context);
    const change = { proposal: signOff.id, proposedBy: signOff.askedBy, paid, failed };
    await audit(tx, actor, { action: "slice.decide", subject: sliceSubject(context), change });
  }
  // A list's own exception closes with its last payout.
  if (exception.kind !== "outcome_unknown") await closeExceptions(tx, exception.kind, [exception.subject]);
  return ok(null);
}

export const settleException: SignOffHandler = { permission: "exception.confirm", onConfirmed };
