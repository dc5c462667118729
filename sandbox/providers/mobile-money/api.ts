import { rejectionFor, type Batch, type Books, type RequestRecord } from "./books";
import type { ArmedFault, Controls } from "./controls";
import { batchObject, errorObject, finalState, listPage, pendingState, type Reply } from "./replies";
import { checkApproval, invalid, parseJson, readBatchRequest, readCorrelationId, Refusal } from "./validate";

export interface Call {
  method: string;
  /** The API's own address, for absolute links. */
  base: string;
  /** Under the base, such as "/batchtransactions". */
  path: string;
  query: URLSearchParams;
  correlationId: unknown;
  body: string;
  fault: ArmedFault | undefined;
}

export function notFound(): Refusal {
  return new Refusal("identification", "identifierError", "There is no such resource");
}

/** The calls of the Mobile Money API that the provider serves. Each returns a reply or throws a Refusal. */
export class Api {
  private readonly polls = new Map<string, number>();
  private readonly delayed = new Set<string>();

  constructor(
    private readonly books: Books,
    private readonly controls: Controls,
    private readonly debitAccount: string,
  ) {}

  answer(call: Call): Reply {
    const { books, controls, debitAccount } = this;
    const [, collection, id = "", ...rest] = call.path.split("/");
    if (call.method === "GET" && collection === "accounts" && rest.at(-1) === "status" && rest.length <= 2) {
      return ok(accountStatus(rest.at(-2) ?? id));
    }
    const route = `${call.method} ${[collection, ...(id ? [":id"] : []), ...rest].join("/")}`;
    switch (route) {
      case "POST batchtransactions":
        return this.once(call, (correlationId) => this.receive(call, correlationId));
      case "PATCH batchtransactions/:id":
        return this.once(call, (correlationId) => this.approve(call, correlationId, found(books.batches.get(id))));
      case "GET batchtransactions/:id":
        return ok(batchObject(controls, found(books.batches.get(id))));
      case "GET batchtransactions/:id/completions":
      case "GET batchtransactions/:id/rejections": {
        const batch = found(books.batches.get(id));
        const name = route.endsWith("completions") ? "completions" : "rejections";
        return listPage(controls, { batch, items: books.items(batch), name, debitAccount }, call.query);
      }
      case "GET requeststates/:id":
        return ok(this.poll(found(books.requests.get(id))));
      case "GET responses/:id":
        return ok({ link: this.link(call.base, found(books.byCorrelationId.get(readCorrelationId(id) ?? ""))) });
      case "GET errors/:id":
        return ok(errorObject(controls, found(books.requests.get(id)?.error)));
      default:
        throw notFound();
    }
  }

  /** Acts on a write unless its correlation id has been used. A request refused with a 400 does not use its id up. */
  private once(call: Call, act: (correlationId: string | null) => RequestRecord): Reply {
    const correlationId = readCorrelationId(call.correlationId);
    const accepted = (request: RequestRecord): Reply => ({ status: 202, body: pendingState(this.controls, request) });
    if (!correlationId || !this.books.byCorrelationId.has(correlationId)) return accepted(act(correlationId));
    const repeat = new Refusal("businessRule", "duplicateRequest", "This X-CorrelationID has been used");
    if (!this.controls.fires("lateDuplicate")) throw repeat;
    return accepted(this.books.note(null, { error: repeat.fault }));
  }

  private receive({ body, fault }: Call, correlationId: string | null): RequestRecord {
    const { books, controls } = this;
    const { title, items } = readBatchRequest(parseJson(body), this.debitAccount);
    const { maxBatchSize = Infinity } = controls.quirks;
    if (controls.fires("maxBatchSize", items.length > maxBatchSize)) {
      throw invalid("lengthError", `A batch holds at most ${maxBatchSize} transactions`);
    }
    if (fault?.kind === "reject") {
      const refusal = new Refusal("businessRule", fault.code, "The batch was refused");
      if (fault.via === "reply") throw refusal;
      return books.note(correlationId, { error: refusal.fault });
    }

    const batch = books.receive({ correlationId, title, needsApproval: controls.fires("makerChecker") }, items);
    if (fault?.kind === "delay") {
      books.post(batch, fault.postFirst);
      this.delayed.add(batch.batchId);
      controls.later(fault.ms, () => {
        this.delayed.delete(batch.batchId);
        books.post(batch);
        books.journal.sync();
      });
    } else {
      books.post(batch);
    }
    return batch;
  }

  private approve({ body }: Call, correlationId: string | null, batch: Batch): RequestRecord {
    checkApproval(parseJson(body));
    if (batch.approvedAt) throw new Refusal("businessRule", "incorrectState", "The batch is already approved");
    this.books.approve(batch);
    if (!this.delayed.has(batch.batchId)) this.books.post(batch);
    return this.books.note(correlationId, { batchId: batch.batchId });
  }

  private poll(request: RequestRecord): object {
    const polls = (this.polls.get(request.requestId) ?? 0) + 1;
    this.polls.set(request.requestId, polls);
    if (this.controls.fires("pollLimit", polls > (this.controls.quirks.pollLimit ?? Infinity))) {
      throw new Refusal("businessRule", "rateLimitError", "The poll limit has been reached");
    }
    const batch = this.books.batches.get(request.batchId ?? "");
    const waiting = batch?.posted === 0 && this.delayed.has(batch.batchId);
    return waiting ? pendingState(this.controls, request) : finalState(this.controls, request);
  }

  private link(base: string, { batchId, requestId }: RequestRecord): string {
    const path = batchId ? `/batchtransactions/${batchId}` : `/errors/${requestId}`;
    return this.controls.fires("absoluteLinks") ? base + path : path;
  }
}

function ok(body: object): Reply {
  return { status: 200, body };
}

function found<Resource>(resource: Resource | undefined): Resource {
  if (resource === undefined) throw notFound();
  return resource;
}

function accountStatus(identifier: string): object {
  const subStatus = rejectionFor(identifier);
  return { accountStatus: subStatus ? "unavailable" : "available", subStatus };
}
