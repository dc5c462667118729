/** Matches the provider's completions and rejections to a slice's payouts. */
import { createHash } from "node:crypto";
import type { RailPayout, RailResult, RailSlice } from "@/lib/rails/rail";
import { partyId, type Entry, type List } from "./lists";
import { partyKeys } from "./wire";

/** The payouts that an entry could be about. */
type Candidates = (entry: Entry) => string[];

/** Kept in the handle, it shows that a set of references is exactly the slice's without decrypting the members. */
export function digestOf(references: Iterable<string>): string {
  return createHash("sha256")
    .update([...references].sort().join("\n"))
    .digest("base64url");
}

export async function matchResults(slice: RailSlice, completions: List, rejections: Entry[]): Promise<RailResult[]> {
  const entries = completions.entries.concat(rejections);
  if (entries.length === 0) return [];
  const candidates: Candidates = echoesWholeSlice(slice, entries)
    ? ({ reference }) => (reference ? [reference] : [])
    : candidatesAmong(await slice.payouts());

  const paid = new Map<string, RailResult>();
  const perhapsPaid = new Set<string>();
  for (const entry of completions.entries) {
    const references = candidates(entry);
    const [reference] = references;
    if (!reference) continue;
    if (references.length === 1) {
      paid.set(reference, { reference, outcome: "paid", providerReference: entry.providerReference });
    } else if (!perhapsPaid.has(reference)) {
      for (const sharer of references) perhapsPaid.add(sharer);
    }
  }

  const failed = new Map<string, RailResult>();
  for (const entry of rejections) {
    const references = candidates(entry);
    const [reference] = references;
    if (!reference || references.length > 1 || paid.has(reference) || perhapsPaid.has(reference)) continue;
    const reason = entry.reason ?? "The provider gave no reason";
    failed.set(reference, { reference, outcome: "failed", providerReference: entry.providerReference, reason });
  }

  // With more completions unseen than payouts unaccounted for, one of them may belong to a payout that looks failed.
  const unaccounted = slice.count - paid.size - failed.size;
  return completions.missing > unaccounted ? [...paid.values()] : [...paid.values(), ...failed.values()];
}

function echoesWholeSlice(slice: RailSlice, entries: Entry[]): boolean {
  const references = new Set(entries.map((entry) => entry.reference ?? ""));
  return references.size === slice.count && digestOf(references) === slice.handle.members;
}

function candidatesAmong(payouts: RailPayout[]): Candidates {
  const members = new Set(payouts.map((payout) => payout.reference));
  let byParty: Map<string, string[]> | undefined;
  return ({ reference, parties }) => {
    if (reference) return members.has(reference) ? [reference] : [];
    const index = (byParty ??= indexByParty(payouts));
    const [first = [], ...others] = new Set(parties.map((party) => index.get(party)).filter((found) => !!found));
    return others.length === 0 ? first : first.concat(...others);
  };
}

function indexByParty(payouts: RailPayout[]): Map<string, string[]> {
  const index = new Map<string, string[]>();
  for (const { reference, account, accountType } of payouts) {
    const party = partyId(partyKeys[accountType], account);
    const references = index.get(party);
    if (references) references.push(reference);
    else index.set(party, [reference]);
  }
  return index;
}
