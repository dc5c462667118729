import type { Unknown } from "@/lib/rails/rail";
import { bodyOf, unusable, type Api } from "./api";
import { countOf, fieldsOf, pathOf, proseOf, readError, textOf } from "./wire";

/** One completion or rejection. */
export interface Entry {
  reference: string | undefined;
  providerReference: string | null;
  /** The credit party's identifiers, as `partyId` writes them. Read only when no reference came back. */
  parties: string[];
  reason: string | undefined;
}

export interface List {
  kind: "list";
  entries: Entry[];
  /** How many more the provider counts than it showed. */
  missing: number;
}

export interface ListQuery {
  batchId: string;
  name: "completions" | "rejections";
  pageSize: number;
  sliceCount: number;
  /** The batch's own count for this list, if it gave one. */
  expected: number | undefined;
}

// No order is promised, so a record can slip between two pages. Another pass usually finds it.
const maxPasses = 3;

export function partyId(key: string, value: string): string {
  return `${key}:${value.replace(/^\s*\+|\s/g, "")}`.toLowerCase();
}

export async function readList(api: Api, query: ListQuery): Promise<List | Unknown> {
  const entries = new Map<string, Entry>();
  const keep = (record: unknown): void => {
    const entry = readEntry(record);
    entries.set(`${entry.reference ?? entry.parties.join()}\n${entry.providerReference}`, entry);
  };
  let missing = 0;
  for (let pass = 0; pass < maxPasses; pass++) {
    const walked = await walk(api, query, keep);
    if (walked.kind === "unknown") return walked;
    missing = Math.max((query.expected ?? walked.records) - entries.size, 0);
    if (missing === 0 || walked.pages <= 1) break;
  }
  return { kind: "list", entries: [...entries.values()], missing };
}

async function walk(
  api: Api,
  { batchId, name, pageSize, sliceCount, expected = 0 }: ListQuery,
  keep: (record: unknown) => void,
): Promise<{ kind: "walked"; records: number; pages: number } | Unknown> {
  let limit = pageSize;
  let offset = 0;
  let pages = 0;
  let available: number | undefined;
  // A short page may be the provider's cap, so it does not end the list. The bound stops one that ignores the offset.
  while (offset < (available ?? Infinity) && offset < 3 * sliceCount + 100) {
    const answer = await api.read(`${pathOf("batchtransactions", batchId)}/${name}?limit=${limit}&offset=${offset}`);
    if (answer.kind === "unknown") return unusable(`Reading the ${name}`, answer);
    const error = answer.status === 400 ? readError(answer.body) : undefined;
    if (error?.code === "invalidoffset") {
      const rest = (available ?? expected) - offset;
      if (rest <= 0 || rest >= limit) break;
      limit = rest; // Some providers refuse a page that reaches past the end.
      continue;
    }
    if (error?.category === "validation" && limit > 50) {
      limit = 50; // Some refuse a large limit instead of capping it. This one is the specification's default.
      continue;
    }
    const page = bodyOf(answer);
    if (!Array.isArray(page)) return unusable(`Reading the ${name}`, answer);
    available = countOf(answer.headers["x-records-available-count"]);
    if (page.length === 0) break;
    for (const record of page) keep(record);
    offset += page.length;
    pages++;
  }
  return { kind: "walked", records: available ?? offset, pages };
}

function readEntry(record: unknown): Entry {
  const fields = fieldsOf(record);
  const reference = textOf(fields.requestingOrganisationTransactionReference);
  return {
    reference,
    providerReference: textOf(fields.transactionReference) ?? null,
    parties: reference ? [] : readParties(fields.creditParty),
    reason: proseOf(fields.rejectionReason),
  };
}

function readParties(party: unknown): string[] {
  if (!Array.isArray(party)) return [];
  return party
    .map(fieldsOf)
    .flatMap(({ key, value }) => (typeof key === "string" && typeof value === "string" ? [partyId(key, value)] : []));
}
