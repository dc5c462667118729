/** Reads the provider's JSON. The specification and its documentation spell some names differently: both are read. */
import type { RailPayout, Unknown } from "@/lib/rails/rail";

export type Fields = Record<string, unknown>;

export interface ProviderError {
  /** Lower case, as is `code`. */
  category: string;
  code: string;
  /** Fit to show and to log. */
  summary: string;
}

export interface RequestState {
  id: string;
  status: "pending" | "completed" | "failed";
  batchId: string | undefined;
  pollLimit: number | undefined;
  error: ProviderError | undefined;
}

export interface Batch {
  id: string | undefined;
  status: "created" | "approved" | "completed";
  processing: boolean;
  completedCount: number | undefined;
  rejectionCount: number | undefined;
}

export interface Link {
  collection: "batchtransactions" | "requeststates" | "errors";
  id: string;
}

export const partyKeys: Record<RailPayout["accountType"], string> = {
  phone: "msisdn",
  iban: "iban",
  number: "accountid",
};

export function unknown(reason: string): Unknown {
  return { kind: "unknown", reason };
}

export function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null ? (value as Fields) : {};
}

/** A short, non-empty string that PostgreSQL can store. */
export function textOf(value: unknown): string | undefined {
  if (typeof value !== "string") return undefined;
  const text = value.slice(0, 256).replace(/\p{Cc}|\p{Cs}/gu, " ");
  return text.trim() || undefined;
}

export function countOf(value: unknown): number | undefined {
  const count = typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value;
  return typeof count === "number" && Number.isSafeInteger(count) && count >= 0 ? count : undefined;
}

/** The provider's free text often quotes the account, so anything that looks like one is hidden. */
export function proseOf(value: unknown): string | undefined {
  return textOf(value)?.replace(/[+A-Za-z]*\d[A-Za-z\d]*(?:[ -]\d[A-Za-z\d]*)*/g, (run) =>
    run.replace(/\D/g, "").length >= 5 ? "••••" : run,
  );
}

function oneOf<Word extends string>(value: unknown, words: readonly Word[]): Word | undefined {
  const text = textOf(value)?.toLowerCase();
  return words.find((word) => word === text);
}

export function readError(value: unknown): ProviderError | undefined {
  const fields = fieldsOf(value);
  const category = proseOf(fields.errorCategory);
  const code = proseOf(fields.errorCode);
  if (!category || !code) return undefined;
  const description = proseOf(fields.errordescription ?? fields.errorDescription);
  const summary = description ? `${description} (${code})` : code;
  return { category: category.toLowerCase(), code: code.toLowerCase(), summary };
}

export function isDuplicate(error: ProviderError | undefined): boolean {
  return error?.code === "duplicaterequest";
}

/** A repeat or a rate limit says nothing about the payments, and an internal error may hide a success. */
export function isRefusal(error: ProviderError): boolean {
  return ["validation", "businessrule"].includes(error.category) && !/duplicate|ratelimit/.test(error.code);
}

export function readRequestState(value: unknown): RequestState | undefined {
  const fields = fieldsOf(value);
  const id = textOf(fields.serverCorrelationId);
  const status = oneOf(fields.status, ["pending", "completed", "failed"]);
  if (!id || !status) return undefined;
  const link = readLink(fields.objectReference);
  return {
    id,
    status,
    batchId: link ? (link.collection === "batchtransactions" ? link.id : undefined) : textOf(fields.objectReference),
    pollLimit: countOf(fields.pollLimit) || undefined,
    error: readError(fields.error ?? fields.errorReference),
  };
}

export function readBatch(value: unknown): Batch | undefined {
  const fields = fieldsOf(value);
  const status = oneOf(fields.batchStatus, ["created", "approved", "completed"]);
  if (!status) return undefined;
  return {
    id: textOf(fields.batchId ?? fields.batchID),
    status,
    processing: fields.processingFlag === true || fields.processingFlag === "true",
    completedCount: countOf(fields.completedCount),
    rejectionCount: countOf(fields.rejectionCount),
  };
}

/** Keeps only a link's last two parts, for use under our own base, so that credentials never go where a link says. */
export function readLink(value: unknown): Link | undefined {
  if (typeof value !== "string") return undefined;
  const [, name, escapedId = ""] = /(?:^|\/)([a-z]+)\/([^/]+)\/?$/i.exec(value.replace(/[?#].*/s, "")) ?? [];
  const collection = oneOf(name, ["batchtransactions", "requeststates", "errors"]);
  try {
    const id = textOf(decodeURIComponent(escapedId));
    return collection && id ? { collection, id } : undefined;
  } catch {
    return undefined;
  }
}

export function pathOf(collection: Link["collection"] | "responses", id: string): string {
  return `/${collection}/${encodeURIComponent(id)}`;
}
