import { db, type Executor } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { keepFile, openFile, storeFile, type Upload } from "@/lib/core/files";
import { fail, ok, type Result } from "@/lib/core/result";
import { auditedRead, refuse, runOnce, type Call } from "@/lib/core/run-once";
import { checkAnswer } from "@/lib/core/tables/answer";
import { UnreadableFile } from "@/lib/core/tables/problem";
import { isQuestion, type Question, type ReadingChoices } from "@/lib/core/tables/reading";
import { pendingCount, type SliceContext } from "@/lib/payouts/slices";
import { readingChoices, rememberReading, type FileKind } from "@/lib/programmes/readings";
import { readResults, resultQuestion, type ResultRow } from "@/lib/rails/desk/files";
import { compareResults, type Comparison } from "./compare-results";
import { deskSubject, findDeskSlice, lockDeskSlice } from "./find-slice";
import { maxResultRows, record, taken, type RecordedResults } from "./record-results";
import { readTicket, writeTicket, type Ticket } from "./result-ticket";

const maxResultBytes = 32 * 1024 * 1024;

const kindOf = ({ provider }: SliceContext): FileKind => `results:${provider.id}`;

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
  return runOnce(call, async (tx, trail) => {
    trail.change = { file: file.value.name, sha256: file.value.sha256 };
    const choices = await readingChoices(tx, found.value.order.programmeId, kindOf(found.value), {});
    return ok({ id: writeTicket({ fileId: file.value.id, choices }, found.value) });
  });
}

interface ResultFile extends Ticket {
  context: SliceContext;
  question?: Question;
  compare(executor: Executor): Promise<Comparison>;
}

async function readResultFile(actor: Actor, reference: string, ticket: string): Promise<Result<ResultFile>> {
  const found = taken(await findDeskSlice(db(), actor, reference));
  if (!found.ok) return found;
  const context = found.value;
  const named = readTicket(ticket, context);
  if (!named) return fail("not_found");
  const source = await openFile(named.fileId);
  if (!source) return fail("file_purged");
  const report: ResultRow[] = [];
  try {
    for await (const rows of readResults(source, context.order.currency, named.choices)) {
      if (report.push(...rows) > maxResultRows) {
        throw new UnreadableFile([
          { row: 0, column: null, code: "file_too_many_rows", params: { max: maxResultRows } },
        ]);
      }
    }
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    return ok({
      ...named,
      context,
      question: error.problems.some(isQuestion)
        ? await resultQuestion(source, context.order.currency, named.choices)
        : undefined,
      compare: async () => ({ rows: [], problems: error.problems, stillPending: pendingCount(context.slice) }),
    });
  }
  return ok({ ...named, context, compare: (executor) => compareResults(executor, context, report) });
}

export interface ResultPreview extends Comparison {
  question: Question | undefined;
  choices: ReadingChoices;
  /** The same file with no answer given or remembered, so that its questions are asked afresh. */
  unansweredTicket: string;
}

export async function previewResultFile(
  actor: Actor,
  reference: string,
  ticket: string,
): Promise<Result<ResultPreview>> {
  const file = await auditedRead(actor, deskSubject(reference), await readResultFile(actor, reference, ticket));
  if (!file.ok) return file;
  const { fileId, context, question, choices } = file.value;
  const unansweredTicket = writeTicket({ fileId, choices: {} }, context);
  return ok({ ...(await file.value.compare(db())), question, choices, unansweredTicket });
}

/** Remembers the answer for this provider's files in the programme, and gives the ticket that previews with it. */
export async function answerResultQuestion(
  actor: Actor,
  reference: string,
  input: { ticket: string; reading: unknown },
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  const call: Call = { actor, action: "slice.answer", subject: deskSubject(reference), input, requestKey };
  const file = await readResultFile(actor, reference, input.ticket);
  if (!file.ok) return refuse(call, file);
  const { fileId, context, question, choices } = file.value;
  return runOnce(call, async (tx, trail) => {
    const answer = checkAnswer(question, input.reading);
    if (!answer.ok) return answer;
    await rememberReading(tx, context.order.programmeId, kindOf(context), answer.value);
    trail.change = answer.value;
    const given = { ...choices.given, ...answer.value };
    return ok({ id: writeTicket({ fileId, choices: { ...choices, given } }, context) });
  });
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
