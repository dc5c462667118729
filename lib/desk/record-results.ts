import { z } from "zod";
import { db, type Executor, type Tx } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { openExceptions } from "@/lib/core/exceptions";
import { keepFile, openFile, storeFile, type Upload } from "@/lib/core/files";
import { tagMatches, tagOf } from "@/lib/core/keys";
import { toDecimal } from "@/lib/core/money";
import { line, parse } from "@/lib/core/parse";
import { fail, invalidFields, ok, type Result } from "@/lib/core/result";
import { auditedRead, refuse, runOnce, type Call } from "@/lib/core/run-once";
import { UnreadableFile } from "@/lib/core/tables/problem";
import { payoutException, recordOutcomes, type Outcome } from "@/lib/payouts/record-outcomes";
import { pendingCount, type SliceContext } from "@/lib/payouts/slices";
import { readResults, resultColumns, type ResultRow } from "@/lib/rails/desk/files";
import { compareResults, type ComparedRow, type Comparison } from "./compare-results";
import { remainingItems } from "./desk-payouts";
import { deskSubject, findDeskSlice, lockDeskSlice } from "./find-slice";

export interface RecordedResults {
  paid: number;
  failed: number;
  /** Lines that disagree with our record. Each has gone to a person. */
  exceptions: number;
  pending: number;
}

/** A result file is about one slice, so it is small enough to compare in memory. */
const maxResultBytes = 32 * 1024 * 1024;
const maxResultRows = 50_000;

function taken(found: Result<SliceContext>): Result<SliceContext> {
  return found.ok && !found.value.slice.sentAt ? fail("slice_not_taken") : found;
}

async function record(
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

/** Names a stored file, and proves that it was uploaded for this slice: no other file can be read through it. */
function ticketFor(fileId: string, { slice }: SliceContext): string {
  return `${fileId}.${tagOf(`results:${slice.id}:${fileId}`).toString("base64url")}`;
}

function fileIdIn(ticket: string, { slice }: SliceContext): string | undefined {
  const [fileId = "", tag = ""] = ticket.split(".");
  return tagMatches(`results:${slice.id}:${fileId}`, Buffer.from(tag, "base64url")) ? fileId : undefined;
}

/** Stores a result file for its preview. Nothing is recorded until `applyResultFile`. */
export async function uploadResultFile(
  actor: Actor,
  reference: string,
  upload: Upload,
): Promise<Result<{ id: string }>> {
  const call: Call = { actor, action: "slice.preview", subject: deskSubject(reference) };
  const found = taken(await findDeskSlice(db(), actor, reference));
  if (!found.ok) return refuse(call, found);
  const file = await storeFile(upload, maxResultBytes);
  if (!file.ok) return refuse(call, file);
  return runOnce(call, async (_tx, trail) => {
    trail.change = { file: file.value.name, sha256: file.value.sha256 };
    return ok({ id: ticketFor(file.value.id, found.value) });
  });
}

interface ResultFile {
  fileId: string;
  compare(executor: Executor): Promise<Comparison>;
}

async function readResultFile(actor: Actor, reference: string, ticket: string): Promise<Result<ResultFile>> {
  const found = taken(await findDeskSlice(db(), actor, reference));
  if (!found.ok) return found;
  const fileId = fileIdIn(ticket, found.value);
  if (!fileId) return fail("not_found");
  const source = await openFile(fileId);
  if (!source) return fail("file_purged");
  const report: ResultRow[] = [];
  try {
    for await (const rows of readResults(source, found.value.order.currency)) {
      if (report.push(...rows) > maxResultRows) {
        throw new UnreadableFile([
          { row: 0, column: null, code: "file_too_many_rows", params: { max: maxResultRows } },
        ]);
      }
    }
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    return ok({
      fileId,
      compare: async () => ({ rows: [], problems: error.problems, stillPending: pendingCount(found.value.slice) }),
    });
  }
  return ok({ fileId, compare: (executor) => compareResults(executor, found.value, report) });
}

export async function previewResultFile(actor: Actor, reference: string, ticket: string): Promise<Result<Comparison>> {
  const file = await auditedRead(actor, deskSubject(reference), await readResultFile(actor, reference, ticket));
  return file.ok ? ok(await file.value.compare(db())) : file;
}

/** Records a previewed file in one transaction, so each row applies once or not at all. */
export async function applyResultFile(
  actor: Actor,
  reference: string,
  ticket: string,
  requestKey?: string,
): Promise<Result<RecordedResults>> {
  const call: Call = {
    actor,
    action: "slice.report",
    subject: deskSubject(reference),
    input: ticket,
    requestKey,
  };
  const file = await readResultFile(actor, reference, ticket);
  if (!file.ok) return refuse(call, file);
  return runOnce(call, async (tx, trail) => {
    const locked = await lockDeskSlice(tx, actor, reference);
    if (!locked.ok) return locked;
    const { rows, problems } = await file.value.compare(tx);
    if (problems.length > 0) return fail("results_have_problems", { count: problems.length });
    await keepFile(tx, file.value.fileId);
    const recorded = await record(tx, actor, locked.value, rows);
    trail.change = { ...recorded };
    return ok(recorded);
  });
}
