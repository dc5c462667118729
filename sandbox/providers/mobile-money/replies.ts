/** The provider's resources as they appear on the wire, with any quirks applied. */
import type { Batch, RequestRecord } from "./books";
import type { Controls } from "./controls";
import { transactionReferenceOf, type Fault, type Item } from "./journal";
import { invalid } from "./validate";

export interface Reply {
  status: number;
  body: unknown;
  headers?: Record<string, number>;
}

export type ListName = "completions" | "rejections";

const statuses: Record<string, number> = { authorisation: 401, identification: 404, internal: 500 };

export function errorObject(controls: Controls, { category, code, description }: Fault): object {
  if (!controls.fires("otherSpelling")) {
    return { errorCategory: category, errorCode: code, errordescription: description };
  }
  const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
  return { errorCategory: capital(category), errorCode: capital(code), errorDescription: description };
}

export function errorReply(controls: Controls, fault: Fault): Reply {
  return { status: statuses[fault.category] ?? 400, body: errorObject(controls, fault) };
}

export function outageReply(controls: Controls, status: number): Reply {
  const category = status === 503 ? "serviceUnavailable" : "internal";
  return { status, body: errorObject(controls, { category, code: "genericError", description: "Try again later" }) };
}

export function pendingState(controls: Controls, { requestId }: RequestRecord): object {
  const { pollLimit } = controls.quirks;
  return { serverCorrelationId: requestId, status: "pending", notificationMethod: "polling", pollLimit };
}

export function finalState(controls: Controls, request: RequestRecord): object {
  const state = pendingState(controls, request);
  if (!request.error) return { ...state, status: "completed", objectReference: request.batchId };
  const field = controls.fires("otherSpelling") ? "errorReference" : "error";
  return { ...state, status: "failed", [field]: errorObject(controls, request.error) };
}

export function batchObject(controls: Controls, batch: Batch): object {
  const done = batch.posted === batch.count;
  // The specification requires both dates even before they have happened.
  const dates = {
    creationDate: batch.at,
    approvalDate: batch.approvedAt ?? batch.at,
    completionDate: batch.postedAt ?? batch.at,
  };
  return {
    [controls.fires("otherSpelling") ? "batchID" : "batchId"]: batch.batchId,
    batchStatus: done ? "completed" : batch.approvedAt ? "approved" : "created",
    batchTitle: batch.title,
    processingFlag: !done && batch.approvedAt !== undefined,
    parsingSuccessCount: batch.count,
    completedCount: batch.posted - batch.rejectionCount,
    rejectionCount: batch.rejectionCount,
    ...(!controls.fires("noDates") && dates),
  };
}

export function listPage(
  controls: Controls,
  source: { batch: Batch; items: Item[]; name: ListName; debitAccount: string },
  query: URLSearchParams,
): Reply {
  const { batch, items, name } = source;
  const offset = wholeNumber(query, "offset", 0);
  const asked = wholeNumber(query, "limit", 50);
  const indexes = withinDates(query, batch.postedAt) ? listed(controls, batch, name, offset) : [];
  if (offset > indexes.length || controls.fires("invalidOffsetAtEnd", offset === indexes.length)) {
    throw invalid("invalidOffset", "The offset is past the last record");
  }
  const { pageCap = asked } = controls.quirks;
  const limit = controls.fires("pageCap", pageCap < asked) ? pageCap : asked;
  const echo = !controls.fires("noReferenceEcho");
  const date = controls.fires("noDates") ? undefined : batch.postedAt;
  const debitParty = [{ key: "accountid", value: source.debitAccount }];

  const body = indexes.slice(offset, offset + limit).map((index) => {
    const [reference, key, value] = items[index] as Item;
    const requestingOrganisationTransactionReference = echo && reference !== null ? reference : undefined;
    const record = { requestingOrganisationTransactionReference, creditParty: [{ key, value }], debitParty };
    if (name === "rejections") {
      return Object.assign(record, { rejectionReason: batch.rejected[index], rejectionDate: date });
    }
    const transactionReference = transactionReferenceOf(batch.batchId, index);
    const link = `/transactions/${transactionReference}`;
    return Object.assign(record, { transactionReference, completionDate: date, link });
  });
  const counts = { "X-Records-Available-Count": indexes.length, "X-Records-Returned-Count": body.length };
  return { status: 200, body, headers: controls.fires("noCountHeaders") ? {} : counts };
}

/** The positions in the batch of the items that a list shows, in the order that it shows them. */
function listed(controls: Controls, batch: Batch, name: ListName, offset: number): number[] {
  let indexes: number[] = [];
  for (let index = 0; index < batch.posted; index++) {
    if (index in batch.rejected === (name === "rejections")) indexes.push(index);
  }
  if (controls.fires("leaveOutResults", name === "completions" && indexes.length > 0)) {
    indexes = indexes.slice(controls.quirks.leaveOutResults);
  }
  if (controls.fires("repeatResults", indexes.length > 0)) {
    indexes = indexes.flatMap((index, position) => (position % 3 === 0 ? [index, index] : [index]));
  }
  if (controls.fires("reorderResults", indexes.length > 1)) {
    indexes.reverse();
    // On every other pass the list shifts after its first page, so that one record is repeated and one is missed.
    if (offset === 0) batch.passes[name]++;
    else if (batch.passes[name] % 2 === 1) indexes.unshift(...indexes.splice(-1));
  }
  return indexes;
}

function wholeNumber(query: URLSearchParams, name: string, fallback: number): number {
  const text = query.get(name);
  if (text !== null && !/^\d{1,9}$/.test(text)) throw invalid("formatError", `${name} must be a whole number`);
  return text === null ? fallback : Number(text);
}

function withinDates(query: URLSearchParams, postedAt = ""): boolean {
  const [from = -Infinity, to = Infinity] = ["fromDateTime", "toDateTime"].map((name) => {
    const text = query.get(name);
    if (text !== null && Number.isNaN(Date.parse(text))) {
      throw invalid("formatError", `${name} must be a date and time`);
    }
    return text === null ? undefined : Date.parse(text);
  });
  return Date.parse(postedAt) >= from && Date.parse(postedAt) <= to;
}
