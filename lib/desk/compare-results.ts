import { sql } from "drizzle-orm";
import type { Executor } from "@/db/client";
import { payouts, type PayoutStatus } from "@/db/schema/payouts";
import { hasLostDigits } from "@/lib/core/accounts";
import { parseReference } from "@/lib/core/references";
import type { Problem } from "@/lib/core/tables/problem";
import { inSlice, type SliceContext } from "@/lib/payouts/slices";
import type { ResultRow } from "@/lib/rails/desk/files";

/** What recording a line would do. The last three open an exception, and only `paid_after_failure` also changes it. */
export type Effect = "paid" | "failed" | "unchanged" | "amount_differs" | "paid_after_failure" | "failed_after_payment";

/** Our record beside theirs. */
export interface ComparedRow extends ResultRow {
  status: "paid" | "failed";
  item: number;
  ours: { payeeId: string; amountMinor: bigint; status: PayoutStatus; paidLate: boolean };
  effect: Effect;
}

export interface Comparison {
  rows: ComparedRow[];
  problems: Problem[];
  /** Payouts that would still have no outcome afterwards. */
  stillPending: number;
}

function effectOf(theirs: ResultRow, ours: ComparedRow["ours"]): Effect {
  if (theirs.status === "failed") {
    if (ours.status === "pending") return "failed";
    // One that was corrected to paid had been reported as failed before, so saying that again is nothing new.
    return ours.status === "paid" && !ours.paidLate ? "failed_after_payment" : "unchanged";
  }
  if (ours.status === "failed") return "paid_after_failure";
  if ((theirs.amountMinor ?? ours.amountMinor) !== ours.amountMinor) return "amount_differs";
  return ours.status === "pending" ? "paid" : "unchanged";
}

/** Sets a clerk's report against the slice, changing nothing. The preview and the recording both use it. */
export async function compareResults(
  executor: Executor,
  { slice, order }: SliceContext,
  report: ResultRow[],
): Promise<Comparison> {
  const { item, payeeId, amountMinor, status } = payouts;
  const sent = sql<boolean>`encrypted_account is not null`;
  const paidLate = sql<boolean>`failed_first_at is not null`;
  const members = await executor
    .select({ item, payeeId, amountMinor, status, sent, paidLate })
    .from(payouts)
    .where(inSlice(slice));
  const byItem = new Map(members.map((payout) => [payout.item, payout]));
  const firstRows = new Map<number, number>();
  const rows: ComparedRow[] = [];
  const problems: Problem[] = [];

  for (const theirs of report) {
    const { row, faults } = theirs;
    const parsed = parseReference(theirs.reference);
    const ours = parsed?.order === order.reference ? byItem.get(parsed.item ?? 0) : undefined;
    const firstRow = ours && firstRows.get(ours.item);
    const found = faults.map((fault): Problem => ({ row, ...fault }));
    if (theirs.reference && !ours) found.push({ row, column: "reference", code: "result_unknown_reference" });
    if (ours && !ours.sent) found.push({ row, column: "reference", code: "result_never_sent" });
    if (firstRow !== undefined) found.push({ row, column: "reference", code: "result_repeated", params: { firstRow } });
    if (theirs.status === "failed" && !theirs.reason) {
      found.push({ row, column: "reason", code: "result_needs_reason" });
    }
    if (hasLostDigits(theirs.providerReference)) {
      found.push({ row, column: "provider_reference", code: "spreadsheet_exponent" });
    }
    if (ours) firstRows.set(ours.item, firstRow ?? row);
    problems.push(...found);
    if (ours && theirs.status && found.length === 0) {
      rows.push({ ...theirs, status: theirs.status, item: ours.item, ours, effect: effectOf(theirs, ours) });
    }
  }
  if (rows.length + problems.length === 0) problems.push({ row: 0, column: "status", code: "result_none" });
  const ending = rows.filter(({ effect }) => effect === "paid" || effect === "failed").length;
  return { rows, problems, stillPending: members.filter((payout) => payout.status === "pending").length - ending };
}

export function isDifference(effect: Effect): effect is Exclude<Effect, "paid" | "failed" | "unchanged"> {
  return effect !== "paid" && effect !== "failed" && effect !== "unchanged";
}

export function groupByEffect(
  rows: ComparedRow[],
): Record<"paid" | "failed" | "unchanged" | "differences", ComparedRow[]> {
  const having = (wanted: Effect): ComparedRow[] => rows.filter(({ effect }) => effect === wanted);
  const differences = rows.filter(({ effect }) => isDifference(effect));
  return { paid: having("paid"), failed: having("failed"), unchanged: having("unchanged"), differences };
}
