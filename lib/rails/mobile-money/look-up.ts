import { createHash } from "node:crypto";
import type { LookUpReply, RailSlice, Unknown } from "@/lib/rails/rail";
import { bodyOf, unusable, type Api } from "./api";
import { readList, type List } from "./lists";
import { following, locate, type Handle } from "./locate";
import { matchResults } from "./results";
import type { MobileMoneySettings } from "./settings";
import { isDuplicate, pathOf, readBatch, readError, readRequestState, unknown, type Batch } from "./wire";

const noList: List = { kind: "list", entries: [], missing: 0 };

export async function lookUp(api: Api, settings: MobileMoneySettings, slice: RailSlice): Promise<LookUpReply> {
  const located = await locate(api, slice.reference, slice.handle);
  if (located.kind === "pending") return nothingNew(following(slice.handle, located.state));
  if (located.kind !== "batch") return located;

  const { batchId } = located;
  const handle: Handle = { ...slice.handle, acknowledged: "yes", batchId };
  const answer = await api.read(pathOf("batchtransactions", batchId));
  const batch = readBatch(bodyOf(answer));
  if (!batch) return unusable("Reading the batch", answer);
  if (batch.id && batch.id !== batchId) return unknown("Reading the batch: The provider answered about another batch");

  if (settings.makerChecker && batch.status === "created" && !batch.processing && !handle.approved) {
    const failure = await approve(api, slice.reference, batchId);
    return failure ?? lookUp(api, settings, { ...slice, handle: { ...handle, approved: "yes" } });
  }

  const stopped = batch.status === "completed" && !batch.processing;
  const counts = countsOf(batch, stopped, slice.count);
  if ((counts && counts === handle.counts) || (!stopped && batch.completedCount === 0)) return nothingNew(handle);

  // A failure frees the payment for a retry, and the item could yet be completed. So rejections wait until the
  // provider has stopped, and are read first.
  const query = { batchId, pageSize: settings.pageSize, sliceCount: slice.count };
  const rejections = stopped
    ? await readList(api, { ...query, name: "rejections", expected: batch.rejectionCount })
    : noList;
  if (rejections.kind === "unknown") return rejections;
  const completions = await readList(api, { ...query, name: "completions", expected: batch.completedCount });
  if (completions.kind === "unknown") return completions;

  const results = await matchResults(slice, completions, rejections.entries);
  const finished = stopped && results.length === slice.count;
  if (counts && !finished && completions.missing + rejections.missing === 0) handle.counts = counts;
  else delete handle.counts;
  return { kind: "found", handle, finished, results };
}

function nothingNew(handle: Handle): LookUpReply {
  return { kind: "found", handle, finished: false, results: [] };
}

/** A mark that changes whenever the lists do, or undefined if the provider's counts cannot be trusted for that. */
function countsOf({ completedCount, rejectionCount }: Batch, stopped: boolean, sliceCount: number): string | undefined {
  if (completedCount === undefined) return undefined;
  if (!stopped) return `${completedCount}`;
  return completedCount + (rejectionCount ?? 0) >= sliceCount ? `${completedCount}/${rejectionCount}` : undefined;
}

async function approve(api: Api, reference: string, batchId: string): Promise<Unknown | undefined> {
  const patch = [{ op: "replace", path: "/batchStatus", value: "approved" }];
  const answer = await api.write("PATCH", pathOf("batchtransactions", batchId), approvalId(reference), patch);
  if (answer.kind === "answer") {
    const state = answer.status === 202 ? readRequestState(answer.body) : undefined;
    const taken = answer.status === 204 || (state && state.status !== "failed");
    if (taken || isDuplicate(state?.error ?? readError(answer.body))) return undefined;
    if (state) return unknown(`Approving the batch: The provider refused (${state.error?.code ?? "no reason"})`);
  }
  return unusable("Approving the batch", answer);
}

/** A UUID that follows from the slice's, so that the provider can refuse a repeated approval too. */
function approvalId(reference: string): string {
  const hex = createHash("sha256").update(`approve ${reference}`).digest("hex");
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-8$4-$5");
}
