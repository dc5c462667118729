import { randomBytes, randomUUID } from "node:crypto";
import { openJournal, type Event, type Fault, type Item, type Journal, type Received, type Span } from "./journal";

export interface Batch extends Received {
  span: Span;
  approvedAt: string | undefined;
  postedAt: string | undefined;
  /** How many items, from the first, have been credited or rejected. */
  posted: number;
  rejected: Record<number, string>;
  rejectionCount: number;
  /** How often each list has been read from its start while the order is unstable. Not journalled. */
  passes: { completions: number; rejections: number };
}

export interface RequestRecord {
  requestId: string;
  batchId?: string;
  error?: Fault;
}

export function rejectionFor(account: string): string | undefined {
  if (account.endsWith("999")) return "Wallet closed";
  return account.endsWith("998") ? "Wallet limit reached" : undefined;
}

/** What the provider knows, rebuilt from its journal. Memory holds a summary of each batch, and the items of a few. */
export class Books {
  readonly batches = new Map<string, Batch>();
  readonly requests = new Map<string, RequestRecord>();
  readonly byCorrelationId = new Map<string, RequestRecord>();
  readonly journal: Journal;
  private readonly recentItems = new Map<string, Item[]>();

  constructor(dataDir: string) {
    this.journal = openJournal(dataDir, (event, span) => this.apply(event, span));
  }

  receive(details: Pick<Received, "correlationId" | "title" | "needsApproval">, items: Item[]): Batch {
    const batchId = `MM${randomBytes(6).toString("hex").toUpperCase()}`;
    const requestId = randomUUID();
    this.write({ type: "received", at: now(), ...details, requestId, batchId, count: items.length }, items);
    this.remember(batchId, items);
    return this.batch(batchId);
  }

  note(correlationId: string | null, outcome: { batchId: string } | { error: Fault }): RequestRecord {
    const request = { requestId: randomUUID(), ...outcome };
    this.write({ type: "request", at: now(), correlationId, ...request });
    return request;
  }

  approve({ batchId }: Batch): void {
    this.write({ type: "approved", at: now(), batchId });
  }

  /** Credits or rejects each item. Item references are never compared, so one sent twice is credited twice. */
  post(batch: Batch, upTo = batch.count): void {
    const from = batch.posted;
    const to = Math.min(upTo, batch.count);
    if (!batch.approvedAt || to <= from) return;
    const rejected: Record<number, string> = {};
    for (const [index, [, , account]] of this.items(batch).slice(from, to).entries()) {
      const reason = rejectionFor(account);
      if (reason) rejected[from + index] = reason;
    }
    this.write({ type: "posted", at: now(), batchId: batch.batchId, from, to, rejected });
  }

  items(batch: Batch): Item[] {
    return this.recentItems.get(batch.batchId) ?? this.remember(batch.batchId, this.journal.items(batch.span));
  }

  private remember(batchId: string, items: Item[]): Item[] {
    this.recentItems.set(batchId, items);
    const [oldest] = this.recentItems.keys();
    if (oldest && this.recentItems.size > 8) this.recentItems.delete(oldest);
    return items;
  }

  private batch(batchId: string): Batch {
    const batch = this.batches.get(batchId);
    if (!batch) throw new Error(`The journal names batch ${batchId}, which it never received`);
    return batch;
  }

  private write(event: Event, items?: Item[]): void {
    this.apply(event, this.journal.append(event, items));
  }

  private apply(event: Event, span: Span): void {
    if (event.type === "approved") {
      this.batch(event.batchId).approvedAt = event.at;
    } else if (event.type === "posted") {
      const batch = this.batch(event.batchId);
      Object.assign(batch.rejected, event.rejected);
      batch.rejectionCount += Object.keys(event.rejected).length;
      batch.posted = event.to;
      batch.postedAt = event.at;
    } else {
      this.requests.set(event.requestId, event);
      if (event.correlationId) this.byCorrelationId.set(event.correlationId, event);
      if (event.type === "request") return;
      const approvedAt = event.needsApproval ? undefined : event.at;
      const progress = { postedAt: undefined, posted: 0, rejected: {}, rejectionCount: 0 };
      const passes = { completions: 0, rejections: 0 };
      this.batches.set(event.batchId, { ...event, span, approvedAt, ...progress, passes });
    }
  }
}

function now(): string {
  return new Date().toISOString();
}
