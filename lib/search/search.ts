import { db, query } from "@/db/client";
import { searchBeneficiaries } from "@/lib/beneficiaries/queries";
import type { Actor } from "@/lib/core/access/actor";
import { searchable } from "@/lib/core/parse";
import { programmesWhere } from "@/lib/programmes/find-programme";
import { mostHits, referenceLookUp } from "./look-ups";

export interface Hit {
  kind: "batch" | "payment" | "list" | "import" | "funding" | "programme" | "beneficiary";
  label: string;
  detail: string;
  /** The kind of page that shows it, and that page's key. */
  page: "batch" | "payment" | "desk" | "import" | "programme" | "beneficiary";
  key: string;
}

export interface Found {
  /** Exact matches come first. */
  hits: Hit[];
  more: boolean;
  /** The exact match, when there is just one. */
  only?: Hit;
}

type Match = Hit & { exact: boolean };

async function byReference(actor: Actor, text: string): Promise<Match[]> {
  return (await query<Hit>(db(), referenceLookUp(actor, text))).map((hit) => ({ ...hit, exact: true }));
}

const folded = (text: string): string => text.toLowerCase().replace(/\s+/g, " ").replaceAll("’", "'");

async function byProgramme(actor: Actor, text: string): Promise<Match[]> {
  return (await programmesWhere(actor, "programme.read")).flatMap(({ code, name }): Match[] => {
    const exact = [code, name].map(folded).includes(folded(text));
    return exact || folded(name).includes(folded(text))
      ? [{ kind: "programme", label: code, detail: name, page: "programme", key: code, exact }]
      : [];
  });
}

/** A name is never an exact match: two people may share it, and the reader should see that. */
async function byPayee(actor: Actor, text: string): Promise<Match[]> {
  const { items } = await searchBeneficiaries(actor, { text });
  return items.map(({ id, payeeId, name, organisation }) => ({
    kind: "beneficiary",
    label: payeeId,
    detail: name ? `${name}, ${organisation.name}` : organisation.name,
    page: "beneficiary",
    key: String(id),
    exact: folded(payeeId) === folded(text),
  }));
}

/** Finds any reference or name, within the actor's scope. */
export async function search(actor: Actor, typed: string): Promise<Found> {
  const text = searchable(typed).toWellFormed();
  if (!text) return { hits: [], more: false };
  const found = await Promise.all([byReference, byProgramme, byPayee].map((find) => find(actor, text)));
  // One payment can match twice, as when its provider echoes our reference as its own.
  const matches = [...new Map(found.flat().map((hit) => [[hit.kind, hit.label, hit.key].join(), hit])).values()];
  const exact = matches.filter((match) => match.exact);
  return {
    hits: [...exact, ...matches.filter((match) => !match.exact)].slice(0, mostHits),
    more: matches.length > mostHits,
    only: exact.length === 1 ? exact[0] : undefined,
  };
}
