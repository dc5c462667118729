import { z } from "zod";
import { fundings } from "@/db/schema/programmes";
import type { Actor } from "@/lib/core/access/actor";
import { addFunds } from "@/lib/core/ledger/funds";
import { toDecimal } from "@/lib/core/money";
import { amountText, line, parse, parseAmountField } from "@/lib/core/parse";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { bookOf, findProgramme } from "./find-programme";

export const fundingInput = z.strictObject({ amount: amountText, reference: line(100) });

export interface Funding {
  id: number;
  amount: string;
  currency: string;
  reference: string;
}

/** Records money that the treasury has made available. Its reference counts once, so it cannot be entered twice. */
export function recordFunding(
  actor: Actor,
  code: string,
  input: unknown,
  requestKey?: string,
): Promise<Result<Funding>> {
  const subject = { kind: "programme", reference: code };
  return runOnce({ actor, action: "programme.fund", subject, input, requestKey }, async (tx, trail) => {
    const programme = await findProgramme(tx, actor, code, "programme.fund");
    if (!programme.ok) return programme;
    const parsed = parse(fundingInput, input);
    if (!parsed.ok) return parsed;
    const { currency, id: programmeId } = programme.value;
    const { reference } = parsed.value;
    const amount = parseAmountField("amount", parsed.value.amount, currency);
    if (!amount.ok) return amount;

    const [funding] = await tx
      .insert(fundings)
      .values({ programmeId, reference, amountMinor: amount.value, recordedBy: actor.name })
      .onConflictDoNothing()
      .returning();
    if (!funding) return fail("funding_repeated", { reference });
    await addFunds(tx, bookOf(programme.value), funding.id, amount.value);
    const recorded = { amount: toDecimal(amount.value, currency), currency, reference };
    trail.change = recorded;
    return ok({ id: funding.id, ...recorded });
  });
}
