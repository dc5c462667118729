import { z } from "zod";
import type { Actor } from "@/lib/core/access/actor";
import { canOnException, exceptionSubject } from "@/lib/core/exceptions";
import { sum } from "@/lib/core/money";
import { line, parse } from "@/lib/core/parse";
import { fail, invalid, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { askForSignOff, statement } from "@/lib/core/sign-offs";
import { lockMatter, obstacleTo, remedyFor, seenOf, type Matter, type WaitingPayout } from "./matter";
import { proposalKind, type Proposal } from "./proposal";

export const proposalInput = z.strictObject({
  outcome: z.enum(["paid", "failed", "close"]).describe("`close` is for an exception with no payout waiting"),
  payouts: z.array(line(40)).min(1).max(50_000).optional().describe("References. All that are waiting, unless given"),
  others: z.enum(["paid", "failed"]).optional().describe("For those not in `payouts`. They keep waiting, unless given"),
  evidence: statement.describe("Long numbers are masked, as they may be accounts"),
  providerReference: line(256).optional(),
});

function draft({ waiting, context }: Matter, input: z.output<typeof proposalInput>): Result<Proposal> {
  const known = new Set(waiting.map(({ reference }) => reference));
  const chosen = input.payouts ? new Set(input.payouts.map((reference) => reference.toUpperCase())) : known;
  const stray = [...chosen].find((reference) => !known.has(reference));
  if (stray) return invalid("payouts", "payout_not_waiting", { reference: stray });
  const having = (outcome: string): WaitingPayout[] =>
    waiting.filter(({ reference }) => (chosen.has(reference) ? input.outcome : input.others) === outcome);
  const [paid, failed] = [having("paid"), having("failed")];
  const totalOf = (some: WaitingPayout[]): string => String(sum(some.map(({ amountMinor }) => amountMinor)));
  return ok({
    paid: paid.map(({ item }) => item),
    failed: failed.map(({ item }) => item),
    paidMinor: totalOf(paid),
    failedMinor: totalOf(failed),
    providerReference: input.providerReference?.toWellFormed(),
    seen: seenOf(context),
  });
}

/** Asks a second person to settle an exception. Nothing changes until they confirm. */
export function proposeDecision(
  actor: Actor,
  exceptionId: number,
  input: unknown,
  requestKey?: string,
): Promise<Result<{ id: number }>> {
  const subject = exceptionSubject(exceptionId);
  return runOnce({ actor, action: "signOff.ask", subject, input, requestKey }, async (tx, trail) => {
    const locked = await lockMatter(tx, actor, exceptionId);
    if (!locked.ok) return locked;
    const matter = locked.value;
    const { exception } = matter;
    if (!canOnException(actor, "exception.propose", exception)) return fail("forbidden");
    if (exception.closedAt) return fail("exception_closed");
    // Refused here, the insert below never waits on a confirmation that is itself waiting for this slice.
    if (exception.proposalId) return fail("sign_off_already_open");
    const parsed = parse(proposalInput, input);
    if (!parsed.ok) return parsed;
    if (remedyFor(matter) !== (parsed.value.outcome === "close" ? "close" : "decide")) {
      return fail("exception_not_decidable");
    }
    const drafted = draft(matter, parsed.value);
    if (!drafted.ok) return drafted;
    const payload = drafted.value;
    const obstacle = obstacleTo(payload, matter);
    if (obstacle) return obstacle;

    const { programmeId } = exception;
    const reason = parsed.value.evidence;
    const asked = await askForSignOff(tx, actor, { kind: proposalKind, subject, programmeId, payload, reason });
    if (!asked.ok) return asked;
    const { id, reason: evidence } = asked.value;
    const counts = { paid: payload.paid.length, failed: payload.failed.length };
    trail.change = { proposal: id, about: exception.subject, ...counts, evidence };
    return ok({ id });
  });
}
