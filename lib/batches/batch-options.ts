import { sql } from "drizzle-orm";
import { z } from "zod";
import { only, query, type Executor } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { amountText, parse, parseAmountField } from "@/lib/core/parse";
import { invalid, ok, type Result } from "@/lib/core/result";
import type { Programme } from "@/lib/programmes/find-programme";
import { changeBatch } from "./change-batch";
import { withEditor, type BatchRow } from "./find-batch";
import { restartCheck } from "./start-check";

/** What is left out stays as it is, and null clears it. */
export const batchOptionsInput = z.strictObject({
  startAt: z.iso
    .datetime({ local: true, offset: true, error: "time_format" })
    .nullish()
    .describe("Such as 2027-01-31T09:00, in the programme's time zone unless it has an offset"),
  priority: z.enum(["normal", "urgent"]).optional(),
  declaredCount: z.int32().min(1).nullish().describe("How many payments the file should hold"),
  declaredTotal: amountText.nullish().describe("What they should add up to"),
});

export type BatchOptions = Partial<Pick<BatchRow, "startAt" | "urgent" | "declaredCount" | "declaredMinor">>;

const yearMs = 366 * 24 * 3600 * 1000;

async function checkStart(executor: Executor, text: string, timeZone: string): Promise<Result<Date>> {
  const hasOffset = /(Z|[+-]\d\d:\d\d)$/.test(text);
  // Roughly first, because PostgreSQL refuses some years that the format allows.
  if (Math.abs(Date.parse(text) - Date.now()) > yearMs) return invalid("startAt", "time_out_of_range");
  const moment = hasOffset ? sql`${text}::text::timestamptz` : sql`(${text}::text::timestamp at time zone ${timeZone})`;
  const { ms } = only(
    await query<{ ms: number }>(executor, sql`select extract(epoch from ${moment})::float8 * 1000 as ms`),
  );
  return ms > Date.now() ? ok(new Date(ms)) : invalid("startAt", "time_out_of_range");
}

export async function checkOptions(
  executor: Executor,
  programme: Programme,
  input: unknown,
): Promise<Result<BatchOptions>> {
  const parsed = parse(batchOptionsInput, input);
  if (!parsed.ok) return parsed;
  const { startAt, priority, declaredCount, declaredTotal } = parsed.value;
  const start = typeof startAt === "string" ? await checkStart(executor, startAt, programme.timeZone) : ok(startAt);
  if (!start.ok) return start;
  const total =
    typeof declaredTotal === "string"
      ? parseAmountField("declaredTotal", declaredTotal, programme.currency)
      : ok(declaredTotal);
  if (!total.ok) return total;
  return ok({
    startAt: start.value,
    urgent: priority && priority === "urgent",
    declaredCount,
    declaredMinor: total.value,
  });
}

/** Changes an unapproved batch's start, priority or declared figures. It is checked again, and needs fresh approvals. */
export function changeBatchOptions(
  actor: Actor,
  reference: string,
  input: unknown,
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  const change = {
    actor,
    action: "batch.change",
    permission: "batch.prepare",
    event: "recheck",
    reference,
    input,
    requestKey,
  } as const;
  return changeBatch(change, async (tx, batch, trail) => {
    const options = await checkOptions(tx, batch.programme, input);
    if (!options.ok) return options;
    await restartCheck(tx, batch, { ...options.value, editorIds: withEditor(batch.editorIds, actor) });
    trail.change = batchOptionsInput.parse(input);
    return ok(null);
  });
}
