import { eq } from "drizzle-orm";
import { only, type Tx } from "@/db/client";
import { batches, payments } from "@/db/schema/batches";
import { enqueue } from "@/lib/core/jobs";
import { newReference } from "@/lib/core/references";
import { updateBatch, type Batch, type BatchRow } from "./find-batch";

/** What a check works out, as it stands before one has. */
export const unchecked = {
  rowsRead: 0,
  problemCount: 0,
  uncheckedAccounts: null,
  digest: null,
  contentHash: null,
  review: null,
  count: 0,
  totalMinor: 0n,
  feeMinor: 0n,
  byProvider: [],
} satisfies Partial<BatchRow>;

async function queueCheck(tx: Tx, { id, revision, urgent }: BatchRow): Promise<void> {
  await enqueue(tx, "batch.check", [{ data: { batchId: id, revision }, priority: urgent ? 1 : 0 }]);
}

export async function createBatch(
  tx: Tx,
  values: Omit<typeof batches.$inferInsert, "reference" | "state">,
): Promise<BatchRow> {
  const batch = only(
    await tx
      .insert(batches)
      .values({ ...values, reference: newReference("B"), state: "checking" })
      .returning(),
  );
  await queueCheck(tx, batch);
  return batch;
}

/** Sends a locked, unapproved batch back to be checked. Approvals of the earlier revision no longer count. */
export async function restartCheck(tx: Tx, batch: Batch, changes: Partial<BatchRow> = {}): Promise<void> {
  // Not left to the check: it would keep these rows locked, and a cancel waiting for them would block its progress figure.
  await tx.delete(payments).where(eq(payments.batchId, batch.id));
  await queueCheck(
    tx,
    await updateBatch(tx, batch, { ...unchecked, ...changes, state: "checking", revision: batch.revision + 1 }),
  );
}
