import { db } from "@/db/client";
import { openFile } from "@/lib/core/files";
import { firstProblems } from "@/lib/core/problems";
import { isQuestion, type Question, type Reading, type ReadingChoices } from "@/lib/core/tables/reading";
import type { ByteSource } from "@/lib/core/tables/source";
import { readingChoices, type FileKind } from "./readings";

interface Stopped {
  reference: string;
  programmeId: number;
  fileId: string | null;
  reading: Reading;
}

/** A file that is stopped as a whole has only a few problems, so a question is among the first. */
const problemsSearched = 20;

/** The code of the question that a batch's or an import's last check ended on. */
export async function questionCodeOf(reference: string): Promise<string | undefined> {
  return (await firstProblems(db(), reference, problemsSearched)).find(isQuestion)?.code;
}

/** Works out that question from the stored file. It reads the file, so call it outside any transaction. */
export async function questionStopping(
  { reference, programmeId, fileId, reading }: Stopped,
  kind: FileKind,
  ask: (source: ByteSource, choices: ReadingChoices) => Promise<Question | undefined>,
): Promise<Question | undefined> {
  const code = await questionCodeOf(reference);
  const source = code && fileId && (await openFile(fileId));
  if (!source) return undefined;
  const { given, remembered = {} } = await readingChoices(db(), programmeId, kind, reading);
  // Someone may have answered the same question for another file since. This one would then be stopped with nothing to ask.
  const others = Object.entries(remembered).filter(([part]) => code !== `ambiguous_${part}`);
  return ask(source, { given, remembered: Object.fromEntries(others) });
}
