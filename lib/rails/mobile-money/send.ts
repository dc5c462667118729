import { toDecimal } from "@/lib/core/money";
import type { RailPayout, RailSlice, SendReply } from "@/lib/rails/rail";
import { unusable, type Api } from "./api";
import { confirmRefusal, following, judgeError, type Handle } from "./locate";
import { digestOf } from "./results";
import { isDuplicate, partyKeys, readError, readRequestState, type Fields } from "./wire";

export async function send(api: Api, debitAccount: string, slice: RailSlice): Promise<SendReply> {
  const payouts = await slice.payouts();
  const answer = await api.write("POST", "/batchtransactions", slice.reference, batchOf(debitAccount, slice, payouts));
  if (answer.kind === "unknown") return unusable("Sending the batch", answer);

  const handle: Handle = { acknowledged: "yes", members: digestOf(payouts.map((payout) => payout.reference)) };
  const state = answer.status === 202 ? readRequestState(answer.body) : undefined;
  if (state?.status === "completed" && state.batchId) return accepted({ ...handle, batchId: state.batchId });
  if (state && state.status !== "failed") return accepted(following(handle, state));

  const error = answer.status === 400 ? readError(answer.body) : state?.error;
  if (!error) return unusable("Sending the batch", answer);
  if (isDuplicate(error)) return accepted(handle);
  const verdict = judgeError(error);
  const original = verdict.kind === "rejected" ? await confirmRefusal(api, slice.reference, verdict) : verdict;
  return original.kind === "batch" || original.kind === "pending" ? accepted(handle) : original;
}

function accepted(handle: Handle): SendReply {
  return { kind: "accepted", handle };
}

function batchOf(debitAccount: string, { title, currency }: RailSlice, payouts: RailPayout[]): Fields {
  const debitParty = [{ key: "accountid", value: debitAccount }];
  return {
    batchTitle: clip(title, 256),
    transactions: payouts.map((payout) => ({
      type: "disbursement",
      amount: toDecimal(payout.amountMinor, currency),
      currency,
      debitParty,
      creditParty: [{ key: partyKeys[payout.accountType], value: payout.account }],
      requestingOrganisationTransactionReference: payout.reference,
      descriptionText: clip(payout.narration, 160),
    })),
  };
}

/** One overlong text would have the whole batch refused. The cut never leaves half a character. */
function clip(text: string | null, length: number): string | undefined {
  if (!text) return undefined;
  return text.length <= length ? text : text.slice(0, length).replace(/\p{Cs}$/u, "");
}
