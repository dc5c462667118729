/**
 * The provider's durable record: an append-only file with one event on each line. A batch's items follow its event
 * after a tab, and stay on disk. Calls are synchronous, so that no request can come between a check and its write.
 */
import fs from "node:fs";
import { join } from "node:path";

export type Item = [reference: string | null, partyKey: string, account: string, amount: string, currency: string];

export interface Fault {
  category: string;
  code: string;
  description: string;
}

export interface Received {
  type: "received";
  at: string;
  correlationId: string | null;
  requestId: string;
  batchId: string;
  title: string | undefined;
  count: number;
  needsApproval: boolean;
}

export type Event =
  | Received
  /** A request that made no batch: an approval, or one that was accepted and then refused. */
  | { type: "request"; at: string; correlationId: string | null; requestId: string; batchId?: string; error?: Fault }
  | { type: "approved"; at: string; batchId: string }
  /** The items from `from` up to `to` were credited, except those rejected, which are given by index with a reason. */
  | { type: "posted"; at: string; batchId: string; from: number; to: number; rejected: Record<number, string> };

/** Where a batch's items lie in the file. */
export interface Span {
  start: number;
  bytes: number;
}

export interface Journal {
  append(event: Event, items?: Item[]): Span;
  items(span: Span): Item[];
  /** Puts everything appended so far on disk. */
  sync(): void;
  close(): void;
}

export interface Credit {
  reference: string | null;
  account: string;
  amount: string;
  currency: string;
  transactionReference: string;
  batchId: string;
}

const fileName = "journal.log";

export function transactionReferenceOf(batchId: string, index: number): string {
  return `${batchId}-${index + 1}`;
}

export function openJournal(dataDir: string, replay: (event: Event, span: Span) => void): Journal {
  const file = fs.openSync(join(dataDir, fileName), "a+", 0o600);
  let size = 0;
  let unsynced = false;
  for (const { event, span } of scan(file)) {
    replay(event, span);
    size = span.start + span.bytes + 1;
  }
  // A torn last line was never acknowledged. Left in place, it would spoil the next one.
  fs.ftruncateSync(file, size);
  fs.fsyncSync(file);
  const folder = fs.openSync(dataDir, "r");
  fs.fsyncSync(folder);
  fs.closeSync(folder);

  return {
    append(event, items = []) {
      const line = Buffer.from(`${JSON.stringify(event)}\t${JSON.stringify(items)}\n`);
      try {
        fs.appendFileSync(file, line);
      } catch (error) {
        fs.ftruncateSync(file, size);
        throw error;
      }
      const span = spanOf(line, size);
      size += line.length;
      unsynced = true;
      return span;
    },
    items: (span) => readItems(file, span),
    sync() {
      if (unsynced) fs.fsyncSync(file);
      unsynced = false;
    },
    close: () => fs.closeSync(file),
  };
}

/** Every credit made, in order. It only reads, so it may be used while the provider runs. */
export async function* readCredits(dataDir: string): AsyncIterable<Credit> {
  const file = fs.openSync(join(dataDir, fileName), "r");
  const spans = new Map<string, Span>();
  try {
    for (const { event, span } of scan(file)) {
      if (event.type === "received") spans.set(event.batchId, span);
      if (event.type !== "posted") continue;
      const { batchId, from, to, rejected } = event;
      const received = spans.get(batchId);
      if (!received) throw new Error(`The journal posts batch ${batchId}, which it never received`);
      for (const [index, [reference, , account, amount, currency]] of readItems(file, received).entries()) {
        if (index < from || index >= to || index in rejected) continue;
        const transactionReference = transactionReferenceOf(batchId, index);
        yield { reference, account, amount, currency, transactionReference, batchId };
      }
    }
  } finally {
    fs.closeSync(file);
  }
}

function spanOf(line: Buffer, position: number): Span {
  const head = line.indexOf("\t") + 1;
  return { start: position + head, bytes: line.length - head - 1 };
}

function readItems(file: number, { start, bytes }: Span): Item[] {
  const buffer = Buffer.allocUnsafe(bytes);
  fs.readSync(file, buffer, 0, bytes, start);
  return JSON.parse(buffer.toString()) as Item[];
}

/** Yields the event of each whole line, without parsing its items. */
function* scan(file: number): Generator<{ event: Event; span: Span }> {
  let buffer = Buffer.allocUnsafe(4 * 1024 * 1024);
  let position = 0;
  for (;;) {
    const chunk = buffer.subarray(0, fs.readSync(file, buffer, 0, buffer.length, position));
    let start = 0;
    for (let end = chunk.indexOf("\n") + 1; end > 0; end = chunk.indexOf("\n", start) + 1) {
      const line = chunk.subarray(start, end);
      const event = JSON.parse(line.toString("utf8", 0, line.indexOf("\t"))) as Event;
      yield { event, span: spanOf(line, position + start) };
      start = end;
    }
    if (chunk.length < buffer.length) return;
    if (start === 0) buffer = Buffer.allocUnsafe(buffer.length * 2);
    position += start;
  }
}
