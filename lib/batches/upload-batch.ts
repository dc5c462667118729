import { db } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { keepFile, storeFile, type Upload } from "@/lib/core/files";
import { fail, ok, type Result } from "@/lib/core/result";
import { refuse, runOnce, type Call } from "@/lib/core/run-once";
import type { Reading } from "@/lib/core/tables/reading";
import { checkCycle, cycleId } from "@/lib/programmes/cycles";
import { findProgramme } from "@/lib/programmes/find-programme";
import { checkOptions } from "./batch-options";
import { batchSubject, findBatch, lockBatch, withEditor } from "./find-batch";
import { takeRowsBack } from "./leave-out";
import { createBatch, restartCheck } from "./start-check";
import { nextState } from "./states";

export interface BatchInput {
  programme?: string;
  cycle?: string;
  /** As `batchOptionsInput`. */
  options?: unknown;
  reading?: Reading;
}

/** Stores the file and queues its check. Nothing is read from the sender until they are known to be allowed. */
export async function uploadBatch(
  actor: Actor,
  input: BatchInput,
  upload: Upload,
  requestKey?: string,
): Promise<Result<{ id: string }>> {
  const call: Call = { actor, action: "batch.upload", requestKey };
  const programme = await findProgramme(db(), actor, input.programme, "batch.prepare");
  if (!programme.ok) return refuse(call, programme);
  const cycle = checkCycle(programme.value, input.cycle);
  if (!cycle.ok) return refuse(call, cycle);
  const options = await checkOptions(db(), programme.value, input.options ?? {});
  if (!options.ok) return refuse(call, options);
  const file = await storeFile(upload);
  if (!file.ok) return refuse(call, file);

  return runOnce({ ...call, input: [input, file.value.sha256] }, async (tx, trail) => {
    const { reference } = await createBatch(tx, {
      ...options.value,
      reading: input.reading,
      programmeId: programme.value.id,
      cycleId: await cycleId(tx, programme.value.id, cycle.value),
      fileId: file.value.id,
      fileName: file.value.name,
      sourceId: actor.clientId ?? 0,
      preparedBy: actor.name,
      editorIds: withEditor([], actor),
    });
    await keepFile(tx, file.value.id);
    trail.subject = batchSubject(reference);
    trail.change = {
      programme: programme.value.code,
      cycle: cycle.value,
      file: file.value.name,
      sha256: file.value.sha256,
    };
    return ok({ id: reference });
  });
}

/** Puts a corrected file in place of an unapproved batch's own. */
export async function replaceBatchFile(
  actor: Actor,
  reference: string,
  upload: Upload,
  requestKey?: string,
  reading: Reading = {},
): Promise<Result<{ id: string }>> {
  const call: Call = { actor, action: "batch.replace", subject: batchSubject(reference), requestKey };
  const allowed = await findBatch(db(), actor, reference, "batch.prepare");
  if (!allowed.ok) return refuse(call, allowed);
  const file = await storeFile(upload);
  if (!file.ok) return refuse(call, file);

  return runOnce({ ...call, input: [reading, file.value.sha256] }, async (tx, trail) => {
    const batch = await lockBatch(tx, actor, reference, "batch.prepare");
    if (!batch.ok) return batch;
    const next = batch.value.retryOfId === null ? nextState(batch.value.state, "recheck") : fail("retry_has_no_file");
    if (!next.ok) return next;
    const { id: fileId, name: fileName, sha256 } = file.value;
    const rows = {
      fileId,
      fileName,
      reading,
      remembered: null,
      typed: null,
      copyOfId: null,
      ...(await takeRowsBack(tx, batch.value)),
    };
    await restartCheck(tx, batch.value, { ...rows, editorIds: withEditor(batch.value.editorIds, actor) });
    await keepFile(tx, fileId);
    trail.change = { file: fileName, sha256 };
    return ok({ id: reference });
  });
}
