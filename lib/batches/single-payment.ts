import { z } from "zod";
import type { Actor } from "@/lib/core/access/actor";
import { amountText, code, line, parse, parseAmountField } from "@/lib/core/parse";
import { ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { checkCycle, cycleId } from "@/lib/programmes/cycles";
import { findProgramme } from "@/lib/programmes/find-programme";
import { batchOptionsInput, checkOptions } from "./batch-options";
import { batchSubject, withEditor } from "./find-batch";
import { batchColumns } from "./read-batch";
import { createBatch } from "./start-check";

export const singlePaymentInput = z.strictObject({
  programme: code.optional(),
  cycle: line(20).optional(),
  payeeId: line(batchColumns.payee_id.maxLength),
  amount: amountText,
  instructionId: line(batchColumns.instruction_id.maxLength).optional(),
  narration: line(batchColumns.narration.maxLength).optional(),
  ...batchOptionsInput.pick({ startAt: true, priority: true }).shape,
});

/** A batch of one row, so that it is checked, approved and paid under the very same rules. */
export function preparePayment(actor: Actor, input: unknown, requestKey?: string): Promise<Result<{ id: string }>> {
  return runOnce({ actor, action: "batch.enter", input, requestKey }, async (tx, trail) => {
    const parsed = parse(singlePaymentInput, input);
    if (!parsed.ok) return parsed;
    const { payeeId, amount, instructionId, narration, startAt, priority } = parsed.value;
    const found = await findProgramme(tx, actor, parsed.value.programme, "batch.prepare");
    if (!found.ok) return found;
    const programme = found.value;
    const cycle = checkCycle(programme, parsed.value.cycle);
    if (!cycle.ok) return cycle;
    const minor = parseAmountField("amount", amount, programme.currency);
    if (!minor.ok) return minor;
    const options = await checkOptions(tx, programme, { startAt, priority });
    if (!options.ok) return options;

    const { reference } = await createBatch(tx, {
      ...options.value,
      programmeId: programme.id,
      cycleId: await cycleId(tx, programme.id, cycle.value),
      typed: { payeeId, amountMinor: minor.value.toString(), instructionId, narration },
      sourceId: actor.clientId ?? 0,
      preparedBy: actor.name,
      editorIds: withEditor([], actor),
    });
    trail.subject = batchSubject(reference);
    trail.change = { programme: programme.code, cycle: cycle.value, payeeId, amount };
    return ok({ id: reference });
  });
}
