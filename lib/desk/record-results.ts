import { z } from "zod";
import type { Tx } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { openExceptions } from "@/lib/core/exceptions";
import { toDecimal } from "@/lib/core/money";
import { line, parse } from "@/lib/core/parse";
import { fail, invalidFields, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { payoutException, recordOutcomes, type Outcome } from "@/lib/payouts/record-outcomes";
import { pendingCount, type SliceContext } from "@/lib/payouts/slices";
import { resultColumns, type ResultRow } from "@/lib/rails/desk/files";
import { compareResults, type ComparedRow } from "./compare-results";
import { remainingItems } from "./desk-payouts";
import { deskSubject, lockDeskSlice } from "./find-slice";

export interface RecordedResults {
  paid: number;
  failed: number;
  /** Lines that disagree with our record. Each has gone to a person. */
  exceptions: number;
  pending: number;
}

/** A report is about one slice, so it is small enough to compare in memory. */
export const maxResultRows = 50_000;

export function taken(found: Result<SliceContext>): Result<SliceContext> {
  return found.ok && !found.value.slice.sentAt ? fail("slice_not_taken") : found;
}

export async function record(
  tx: Tx,
  actor: Actor,
  context: SliceContext,
  rows: ComparedRow[],
  more: Outcome[] = [],
): Promise<RecordedResults> {
  // Paid, but not what we ordered: it stays pending, and its money held, until a person has looked.
  const differing = rows.filter(({ effect }) => effect === "amount_differs");
  const reported = (row: ComparedRow): string => toDecimal(row.amountMinor ?? 0n, context.order.currency);
  await openExceptions(
    tx,
    differing.map((row) =>
      payoutException(
        context,
        "amount_differs",
        { item: row.item, amount: row.ours.amountMinor },
        { reported: reported(row) },
      ),
    ),
  );
  const { paid, failed, conflicts } = await recordOutcomes(tx, actor, context, [
    ...rows.filter(({ effect }) => effect !== "amount_differs"),
    ...more,
  ]);
  return { paid, failed, exceptions: conflicts + differing.length, pending: pendingCount(context.slice) };
}

export const outcomesInput = z.strictObject({
  outcomes: z
    .array(
      z.strictObject({
        reference: line(resultColumns.reference.maxLength),
        status: z.enum(["paid", "failed"]),
        providerReference: line(resultColumns.provider_reference.maxLength).optional(),
        reason: line(resultColumns.reason.maxLength).optional(),
      }),
    )
    .max(maxResultRows)
    .default([]),
  /** Marks as paid every payout with no outcome that is neither listed nor disputed, if there are exactly this many. */
  restPaid: z.int().min(1).optional(),
});

/** Records outcomes that a clerk typed, all or none. */
export function recordTypedOutcomes(
  actor: Actor,
  reference: string,
  input: unknown,
  requestKey?: string,
): Promise<Result<RecordedResults>> {
  return runOnce(
    { actor, action: "slice.report", subject: deskSubject(reference), input, requestKey },
    async (tx, trail) => {
      const locked = taken(await lockDeskSlice(tx, actor, reference));
      if (!locked.ok) return locked;
      const parsed = parse(outcomesInput, input);
      if (!parsed.ok) return parsed;
      const { outcomes, restPaid } = parsed.value;
      const report = outcomes.map((outcome, at): ResultRow => ({
        row: at + 1,
        amountMinor: undefined,
        providerReference: "",
        reason: "",
        faults: [],
        ...outcome,
      }));
      const { rows, problems } = await compareResults(tx, locked.value, report);
      const faults = problems.filter(({ row }) => row > 0 || !restPaid);
      if (faults.length > 0) {
        return invalidFields(
          faults.map(({ row, column, ...fault }) => ({
            ...fault,
            field: row > 0 ? `outcomes.${row - 1}.${column}` : "outcomes",
          })),
        );
      }
      const listed = new Set(rows.map(({ item }) => item));
      const waiting = restPaid ? await remainingItems(tx, locked.value) : [];
      const rest = waiting.filter((item) => !listed.has(item)).map((item): Outcome => ({ item, status: "paid" }));
      if (rest.length !== (restPaid ?? 0)) return fail("slice_changed");
      const recorded = await record(tx, actor, locked.value, rows, rest);
      trail.change = { ...recorded };
      return ok(recorded);
    },
  );
}
