import { z } from "zod";
import type { Tx } from "@/db/client";
import { approvals, type BatchState } from "@/db/schema/batches";
import { systemActor, type Actor } from "@/lib/core/access/actor";
import { balancesOf } from "@/lib/core/ledger/accounts";
import { fundsShort } from "@/lib/core/ledger/funds";
import { toDecimal } from "@/lib/core/money";
import { line, parse } from "@/lib/core/parse";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { placeOrder } from "@/lib/payouts/orders";
import { bookOf } from "@/lib/programmes/find-programme";
import {
  accountsChanged,
  approvalsOf,
  approversNeeded,
  breaksCeiling,
  checkIndependence,
  hasHadTheirSay,
} from "./approval-rules";
import { batchSourceKind, batchSubject, lockBatch, updateBatch, type Batch } from "./find-batch";
import { transfersOf } from "./payout-source";
import { runningState } from "./running";
import { restartCheck } from "./start-check";
import { nextState } from "./states";

export const approvalInput = z.strictObject({ digest: line(200) });

export interface Approved {
  id: string;
  status: BatchState;
  approvals: number;
  approvalsNeeded: number;
}

async function release(tx: Tx, batch: Batch, digest: string): Promise<Result<BatchState>> {
  const { state } = await updateBatch(tx, batch, {
    state: runningState(batch),
    sentBack: null,
    approvedAt: new Date(),
  });
  const order = await placeOrder(tx, {
    ...bookOf(batch.programme),
    sourceKind: batchSourceKind,
    sourceId: batch.id,
    reference: batch.reference,
    title: `${batch.programme.name} ${batch.cycle}`,
    state: state === "paying" ? "open" : "waiting",
    priority: batch.urgent ? 1 : 0,
    digest,
    items: transfersOf(batch),
    holdMinor: batch.totalMinor + batch.feeMinor,
  });
  return order.ok ? ok(state) : order;
}

/** Apart from the refused approval, whose transaction is rolled back. */
async function checkAgain(reference: string, because: string): Promise<void> {
  const actor = systemActor("worker");
  await runOnce({ actor, action: "batch.recheck", subject: batchSubject(reference) }, async (tx, trail) => {
    const batch = await lockBatch(tx, actor, reference, "programme.read");
    if (!batch.ok) return batch;
    const next = nextState(batch.value.state, "recheck");
    if (next.ok) await restartCheck(tx, batch.value);
    trail.change = { because };
    return next;
  });
}

/** Signs a batch's digest. The last approval that it needs holds the money and starts paying. */
export async function approveBatch(
  actor: Actor,
  reference: string,
  input: unknown,
  requestKey?: string,
): Promise<Result<Approved>> {
  const call = { actor, action: "batch.approve", subject: batchSubject(reference), input, requestKey } as const;
  const result = await runOnce<Approved>(call, async (tx, trail) => {
    const locked = await lockBatch(tx, actor, reference, "batch.approve");
    if (!locked.ok) return locked;
    const batch = locked.value;
    const parsed = parse(approvalInput, input);
    if (!parsed.ok) return parsed;
    const { digest } = parsed.value;
    const allowed = nextState(batch.state, "approve");
    if (!allowed.ok) return allowed;
    const approver = await checkIndependence(tx, actor, batch);
    if (!approver.ok) return approver;
    if (batch.digest !== digest) return fail("batch_changed");
    if (await accountsChanged(tx, batch)) return fail("batch_accounts_changed");
    if (await breaksCeiling(tx, batch)) return fail("batch_above_ceiling");
    const earlier = await approvalsOf(tx, batch);
    if (hasHadTheirSay(batch, earlier, approver.value)) return fail("batch_already_approved");
    // The hold decides, under a lock. This spares a first approver from signing what cannot be paid.
    const { available } = await balancesOf(tx, batch.programmeId);
    const neededMinor = batch.totalMinor + batch.feeMinor;
    if (available < neededMinor) return fundsShort(batch.programme.currency, available, neededMinor);

    await tx
      .insert(approvals)
      .values({ batchId: batch.id, revision: batch.revision, personId: approver.value, digest })
      .onConflictDoNothing();
    const progress = {
      approvals: new Set([...earlier.map(({ personId }) => personId), approver.value]).size,
      approvalsNeeded: approversNeeded(batch),
    };
    const status = progress.approvals < progress.approvalsNeeded ? ok(batch.state) : await release(tx, batch, digest);
    if (!status.ok) return status;
    trail.change = {
      digest,
      count: batch.count,
      total: toDecimal(batch.totalMinor, batch.programme.currency),
      state: status.value,
    };
    return ok({ id: batch.reference, status: status.value, ...progress });
  });
  if (!result.ok && (result.code === "batch_accounts_changed" || result.code === "batch_above_ceiling")) {
    await checkAgain(reference, result.code);
  }
  return result;
}
