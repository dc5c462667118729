import { randomUUID } from "node:crypto";
import { parse } from "csv-parse/sync";
import type { Cluster, Role, Web } from "./cluster";
import { waitFor } from "./wait";

export interface Call {
  as: Role;
  path: string;
  /** Makes it a POST. */
  body?: string | ReadableStream<Uint8Array>;
  key?: string;
}

export interface Batch {
  id: string;
  status: string;
  digest: string;
  outcomes: Record<"paid" | "failed" | "pending", { count: number }>;
}

export type PaymentRow = Record<"payee_id" | "amount" | "status" | "reference" | "provider_reference", string>;

export function post(as: Role, path: string, body: string | object = {}): Call & { body: string } {
  return { as, path, body: typeof body === "string" ? body : JSON.stringify(body), key: randomUUID() };
}

export function approval({ id, digest }: Batch): Call {
  return post("approver", `/batches/${id}/approvals`, { digest });
}

/** The same call with half its body sent, and the rest only after `finish`. */
export function halfSent(call: Call & { body: string }): { call: Call; finish(): void } {
  const bytes = Buffer.from(call.body);
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  // The request itself reports a broken connection.
  const write = (part: Buffer): void => void writer.write(part).catch(() => undefined);
  write(bytes.subarray(0, bytes.length >> 1));
  return {
    call: { ...call, body: readable },
    finish() {
      write(bytes.subarray(bytes.length >> 1));
      writer.close().catch(() => undefined);
    },
  };
}

/** Another system that calls the API. It takes the web processes in turn, and repeats what gets no answer. */
export class Client {
  private turn = 0;

  constructor(private readonly cluster: Cluster) {}

  /** One try at one web process. Gives nothing after a broken connection or a 5xx, and throws at a refusal. */
  async attempt({ url }: Web, { as, path, body, key }: Call): Promise<string | undefined> {
    const request = {
      method: body === undefined ? "GET" : "POST",
      headers: { authorization: `Bearer ${this.cluster.tokens[as]}`, ...(key && { "idempotency-key": key }) },
      body,
      duplex: "half",
      signal: AbortSignal.timeout(60_000),
    };
    const reply = await fetch(`${url}/api/v1${path}`, request)
      .then(async (response) => ({ status: response.status, text: await response.text() }))
      .catch(() => undefined);
    if (!reply || reply.status >= 500) return undefined;
    if (reply.status >= 400) throw new Error(`${path} was refused: ${reply.text}`);
    return reply.text;
  }

  async send<Reply = { id: string }>(call: Call): Promise<Reply> {
    return JSON.parse(await this.text(call)) as Reply;
  }

  get<Reply = Batch>(path: string): Promise<Reply> {
    return this.send<Reply>({ as: "payer", path });
  }

  until(path: string, status: string): Promise<Batch> {
    const look = async (): Promise<Batch | false> => {
      const record = await this.get(path);
      if (record.status === "needs_fixing") throw new Error(`${path} needs fixing: ${JSON.stringify(record)}`);
      return record.status === status && record;
    };
    return waitFor(`${path} to be ${status}`, look, { signal: this.cluster.signal, everyMs: 300 });
  }

  /** Makes a batch with an upload or a retry, and waits for its check. */
  async prepare(call: Call): Promise<Batch> {
    return this.until(`/batches/${(await this.send(call)).id}`, "awaiting_approval");
  }

  async approve(call: Call): Promise<string> {
    return (await this.send(approval(await this.prepare(call)))).id;
  }

  async payments(batchId: string): Promise<PaymentRow[]> {
    const csv = await this.text({ as: "payer", path: `/batches/${batchId}/payments.csv` });
    return parse<PaymentRow>(csv, { columns: true, bom: true });
  }

  private text(call: Call): Promise<string> {
    const { webs, signal } = this.cluster;
    const next = (): Promise<string | undefined> | undefined => {
      const web = webs[this.turn++ % webs.length];
      return web?.machine.isReady ? this.attempt(web, call) : undefined;
    };
    return waitFor(`an answer from ${call.path}`, next, { signal });
  }
}
