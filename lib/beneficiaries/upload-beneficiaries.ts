import { db, only } from "@/db/client";
import { beneficiaryImports } from "@/db/schema/beneficiaries";
import type { Actor } from "@/lib/core/access/actor";
import { keepFile, storeFile, type Upload } from "@/lib/core/files";
import { enqueue } from "@/lib/core/jobs";
import { newReference } from "@/lib/core/references";
import { ok, type Result } from "@/lib/core/result";
import { refuse, runOnce, type Call } from "@/lib/core/run-once";
import type { Reading } from "@/lib/core/tables/reading";
import { findProgramme } from "@/lib/programmes/find-programme";

export interface ImportInput {
  /** Gives the organisation that the beneficiaries belong to, and the country of local phone numbers. */
  programme?: string;
  reading?: Reading;
}

export async function uploadBeneficiaries(
  actor: Actor,
  input: ImportInput,
  upload: Upload,
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  const call: Call = { actor, action: "import.upload", requestKey };
  const programme = await findProgramme(db(), actor, input.programme, "beneficiary.change");
  if (!programme.ok) return refuse(call, programme);
  const file = await storeFile(upload);
  if (!file.ok) return refuse(call, file);

  return runOnce({ ...call, input: [input, file.value.sha256] }, async (tx, trail) => {
    const created = only(
      await tx
        .insert(beneficiaryImports)
        .values({
          reference: newReference("M"),
          programmeId: programme.value.id,
          fileId: file.value.id,
          fileName: file.value.name,
          reading: input.reading,
          status: "checking",
          personId: actor.personId,
          actorName: actor.name,
        })
        .returning(),
    );
    await keepFile(tx, file.value.id);
    await enqueue(tx, "import.check", [{ data: { importId: created.id } }]);
    trail.subject = { kind: "import", reference: created.reference };
    trail.change = {
      programme: programme.value.code,
      file: file.value.name,
      sha256: file.value.sha256,
      ...input.reading,
    };
    return ok({ id: created.reference });
  });
}
