import { db } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { canInProgramme } from "@/lib/core/access/permissions";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { checkAnswer } from "@/lib/core/tables/answer";
import type { Question } from "@/lib/core/tables/reading";
import { questionStopping } from "@/lib/programmes/open-question";
import { rememberReading } from "@/lib/programmes/readings";
import { batchSubject, findBatch, lockBatch, withEditor, type Batch } from "./find-batch";
import { batchQuestion } from "./read-batch";
import { restartCheck } from "./start-check";

export interface AnswerInput {
  /** The revision whose preview was shown. */
  revision: number;
  reading: unknown;
}

/** What the batch's file leaves open, for someone who may answer it. */
export async function openQuestion(actor: Actor, batch: Batch): Promise<Question | undefined> {
  if (batch.state !== "needs_fixing" || !canInProgramme(actor, "batch.prepare", batch.programme)) return undefined;
  return questionStopping(batch, "batch", (source, choices) => batchQuestion(source, batch.programme, choices));
}

/** Checks the file again with the answer, and remembers it for the programme. */
export async function answerQuestion(
  actor: Actor,
  reference: string,
  input: AnswerInput,
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  const seen = await findBatch(db(), actor, reference, "batch.prepare");
  const question =
    seen.ok && seen.value.revision === input.revision ? await openQuestion(actor, seen.value) : undefined;
  return runOnce(
    { actor, action: "batch.answer", subject: batchSubject(reference), input, requestKey },
    async (tx, trail) => {
      const locked = await lockBatch(tx, actor, reference, "batch.prepare");
      if (!locked.ok) return locked;
      const batch = locked.value;
      // An answer about one file must not be taken for the file that has replaced it.
      if (batch.revision !== input.revision) return fail("batch_changed");
      const answer = checkAnswer(batch.state === "needs_fixing" ? question : undefined, input.reading);
      if (!answer.ok) return answer;
      await rememberReading(tx, batch.programmeId, "batch", answer.value);
      // The answer decides who is paid how much, so whoever gives it cannot approve.
      const editorIds = withEditor(batch.editorIds, actor);
      await restartCheck(tx, batch, { reading: { ...batch.reading, ...answer.value }, editorIds });
      trail.change = answer.value;
      return ok({ id: batch.reference });
    },
  );
}
