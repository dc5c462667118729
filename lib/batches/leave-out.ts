import { eq, sql, type SQL } from "drizzle-orm";
import { z } from "zod";
import { only, query, type Executor, type Tx } from "@/db/client";
import { problems } from "@/db/schema/core";
import type { Actor } from "@/lib/core/access/actor";
import { parse } from "@/lib/core/parse";
import { clearProblems } from "@/lib/core/problems";
import { fail, ok, type FaultCode, type Result } from "@/lib/core/result";
import { changeBatch } from "./change-batch";
import { withEditor, type Batch, type BatchRow } from "./find-batch";
import { restartCheck } from "./start-check";
import { nextState } from "./states";

/** Where the problems of the rows that were left out are kept. */
export function leftOutSubject(batch: Pick<Batch, "reference">): string {
  return `${batch.reference}-left-out`;
}

export function leftOutRows(batch: Batch): SQL {
  return sql`select row from problems where subject = ${leftOutSubject(batch)}`;
}

/** Dropping the second of two rows would be a guess at which is right, and a wrong total is no one row's fault. */
const mustBeFixed: FaultCode[] = ["payee_repeated", "instruction_repeated", "row_repeated", "total_differs"];

/** How many rows would be left out, or why the batch cannot go on without them. */
export async function rowsToLeaveOut(executor: Executor, batch: Batch): Promise<Result<number>> {
  const allowed = nextState(batch.state, "leaveOut");
  if (!allowed.ok) return allowed;
  // With no rows read, the problems are about the file as a whole, whichever row they name.
  if (batch.problemCount === 0 || batch.rowsRead === 0) return fail("batch_must_be_fixed");
  const { rows, blocked } = only(
    await query<{ rows: number; blocked: boolean }>(
      executor,
      sql`select count(distinct row)::int as rows, bool_or(row = 0 or code in ${mustBeFixed}) as blocked
          from problems where subject = ${batch.reference}`,
    ),
  );
  if (blocked) return fail("batch_must_be_fixed");
  return rows + batch.leftOutCount < batch.rowsRead ? ok(rows) : fail("batch_nothing_left");
}

/** `rows` is how many the payer was shown, so that they never leave out more than they saw. */
export const leaveOutInput = z.strictObject({ rows: z.int().min(1) });

/** Goes on without the faulty rows. The approver sees each one, and why. */
export function leaveOutFaultyRows(
  actor: Actor,
  reference: string,
  input: unknown,
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  const change = {
    actor,
    action: "batch.leaveOut",
    permission: "batch.prepare",
    reference,
    input,
    requestKey,
  } as const;
  return changeBatch(change, async (tx, batch, trail) => {
    const rows = await rowsToLeaveOut(tx, batch);
    if (!rows.ok) return rows;
    const parsed = parse(leaveOutInput, input);
    if (!parsed.ok) return parsed;
    if (parsed.value.rows !== rows.value) return fail("batch_changed");

    await tx
      .update(problems)
      .set({ subject: leftOutSubject(batch) })
      .where(eq(problems.subject, batch.reference));
    await restartCheck(tx, batch, {
      leftOutCount: batch.leftOutCount + rows.value,
      editorIds: withEditor(batch.editorIds, actor),
    });
    trail.change = { rows: rows.value };
    return ok(null);
  });
}

/** For a check that starts from every row again. Gives the change to make to the batch. */
export async function takeRowsBack(tx: Tx, batch: Batch): Promise<Partial<BatchRow>> {
  await clearProblems(tx, leftOutSubject(batch));
  return { leftOutCount: 0 };
}
