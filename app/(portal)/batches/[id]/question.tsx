import type { ReactNode } from "react";
import { ReadingQuestion } from "@/components/reading-question";
import { openQuestion } from "@/lib/batches/answer-question";
import type { BatchView } from "./load";
import { answerAction } from "./question-action";

/** What the batch's file leaves open, if the viewer may answer it. */
export async function BatchQuestion({ actor, batch }: BatchView): Promise<ReactNode> {
  const question = await openQuestion(actor, batch);
  if (!question) return null;
  const { reference, revision } = batch;
  return (
    <ReadingQuestion key={revision} question={question} action={answerAction} hidden={{ batch: reference, revision }} />
  );
}
