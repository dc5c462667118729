import { and, eq } from "drizzle-orm";
import { beneficiaryImports } from "@/db/schema/beneficiaries";
import type { Actor } from "@/lib/core/access/actor";
import { canInProgramme } from "@/lib/core/access/permissions";
import { enqueue } from "@/lib/core/jobs";
import { searchable } from "@/lib/core/parse";
import { clearProblems } from "@/lib/core/problems";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce, type Call } from "@/lib/core/run-once";
import { checkAnswer } from "@/lib/core/tables/answer";
import type { Question } from "@/lib/core/tables/reading";
import { questionStopping } from "@/lib/programmes/open-question";
import { rememberReading } from "@/lib/programmes/readings";
import { listProviderNames } from "@/lib/providers/queries";
import { findImport, type ImportView } from "./import-queries";
import { beneficiaryQuestion } from "./read-beneficiaries";

/** The accounts are recorded as the uploader's work. Anyone else could shape them, and then approve paying them. */
export function mayAnswer(actor: Actor, { personId, programme }: ImportView): boolean {
  return personId !== null && personId === actor.personId && canInProgramme(actor, "beneficiary.change", programme);
}

/** What the import's file leaves open, for the person who uploaded it. */
export async function openImportQuestion(actor: Actor, upload: ImportView): Promise<Question | undefined> {
  if (upload.status !== "needs_fixing" || !mayAnswer(actor, upload)) return undefined;
  return questionStopping(upload, "beneficiaries", async (source, choices) =>
    beneficiaryQuestion(source, { country: upload.programme.country, providers: await listProviderNames() }, choices),
  );
}

/** Checks the stored file again with the answer, and remembers it for the programme. */
export async function answerImportQuestion(
  actor: Actor,
  reference: string,
  input: unknown,
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  const subject = { kind: "import", reference: searchable(reference) } as const;
  const call: Call = { actor, action: "import.answer", subject, input, requestKey };
  const found = await findImport(actor, reference, "beneficiary.change");
  const question = found.ok ? await openImportQuestion(actor, found.value) : undefined;
  return runOnce(call, async (tx, trail) => {
    if (!found.ok) return found;
    const upload = found.value;
    if (!mayAnswer(actor, upload)) return fail("import_not_yours");
    const answer = checkAnswer(question, input);
    if (!answer.ok) return answer;
    const { id, status, reading } = beneficiaryImports;
    const reopened = await tx
      .update(beneficiaryImports)
      .set({
        reading: { ...upload.reading, ...answer.value },
        status: "checking",
        rowsRead: 0,
        problemCount: 0,
        checkedAt: null,
      })
      // Another answer may have come in while the file was being read.
      .where(and(eq(id, upload.id), eq(status, "needs_fixing"), eq(reading, upload.reading)));
    if (reopened.count === 0) return fail("question_closed");
    await clearProblems(tx, upload.reference);
    await rememberReading(tx, upload.programmeId, "beneficiaries", answer.value);
    await enqueue(tx, "import.check", [{ data: { importId: upload.id } }]);
    trail.change = answer.value;
    return ok({ id: upload.reference });
  });
}
