/** Finds out what became of the request that carried a slice. */
import type { Rejected, Unknown } from "@/lib/rails/rail";
import { bodyOf, saysNotFound, unusable, type Api } from "./api";
import { countOf, fieldsOf, isRefusal, pathOf, readError, readLink, readRequestState, unknown } from "./wire";
import type { ProviderError, RequestState } from "./wire";

export type Handle = {
  /** Set once the provider has shown that it has the slice. */
  acknowledged?: "yes";
  requestId?: string;
  pollsLeft?: string;
  batchId?: string;
  approved?: "yes";
  /** A digest of the slice's references. */
  members?: string;
  /** The provider's counts when its lists were last read in full. */
  counts?: string;
};

export type Located =
  | { kind: "batch"; batchId: string }
  | { kind: "pending"; state: RequestState }
  | { kind: "no_record" }
  | Rejected
  | Unknown;

type Original = Located | { kind: "unreadable_error" };

export async function locate(api: Api, reference: string, handle: Handle): Promise<Located> {
  if (handle.batchId) return { kind: "batch", batchId: handle.batchId };
  if (handle.requestId && handle.pollsLeft !== "0") {
    const state = readRequestState(bodyOf(await api.read(pathOf("requeststates", handle.requestId))));
    const located = state && judgeState(state);
    if (located?.kind === "rejected") return confirmRefusal(api, reference, located);
    if (located && located.kind !== "unknown") return located;
  }
  // The state is gone, out of polls, or that of a repeat. The original request has the answer.
  const original = await findOriginal(api, reference);
  if (original.kind === "unreadable_error") return unknown("The provider recorded an error, but does not say which");
  if (original.kind === "no_record" && Object.keys(handle).length > 0) {
    return unknown("The provider acknowledged the slice, but shows no batch for it");
  }
  return original;
}

/** A provider that checks funds before repeats can refuse a resend of a batch that it paid, so ask about the original. */
export async function confirmRefusal(
  api: Api,
  reference: string,
  refusal: Rejected,
): Promise<Exclude<Located, { kind: "no_record" }>> {
  const original = await findOriginal(api, reference);
  return original.kind === "no_record" || original.kind === "unreadable_error" ? refusal : original;
}

export function judgeError(error: ProviderError): Rejected | Unknown {
  if (isRefusal(error)) return { kind: "rejected", reason: error.summary };
  return unknown(`The provider reported an error that does not say whether it paid (${error.code})`);
}

/** Follows a pending request, counting down the polls that the provider allows. */
export function following(handle: Handle, state: RequestState): Handle {
  const next: Handle = { ...handle, acknowledged: "yes", requestId: state.id };
  const left = handle.requestId === state.id ? countOf(handle.pollsLeft) : undefined;
  const allowed = left === undefined ? state.pollLimit : Math.max(left - 1, 0);
  if (allowed === undefined) delete next.pollsLeft;
  else next.pollsLeft = String(allowed);
  return next;
}

function judgeState(state: RequestState): Exclude<Located, { kind: "no_record" }> {
  if (state.status === "failed") {
    return state.error ? judgeError(state.error) : unknown("The provider marked the request failed, with no reason");
  }
  if (state.batchId) return { kind: "batch", batchId: state.batchId };
  return state.status === "pending" ? { kind: "pending", state } : unknown("The provider named no batch");
}

async function findOriginal(api: Api, reference: string): Promise<Original> {
  const answer = await api.read(pathOf("responses", reference));
  if (saysNotFound(answer)) return { kind: "no_record" };
  const link = readLink(fieldsOf(bodyOf(answer)).link);
  if (!link) return unusable("Asking for the request", answer);
  if (link.collection === "batchtransactions") return { kind: "batch", batchId: link.id };

  const linked = await api.read(pathOf(link.collection, link.id));
  if (link.collection === "errors") {
    const error = readError(bodyOf(linked));
    return error ? judgeError(error) : { kind: "unreadable_error" };
  }
  const state = readRequestState(bodyOf(linked));
  return state ? judgeState(state) : unusable("Reading the request's state", linked);
}
