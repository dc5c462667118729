import { openAsBlob } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { timed } from "./clock";
import { isRejected } from "./files";
import type { Sandbox } from "./sandbox";

interface Reply {
  id: string;
  status: string;
  digest: string;
  count: number;
  outcomes: Record<"paid" | "failed", { count: number }>;
}

export interface Run {
  id: string;
  /** Seconds from the first byte uploaded. */
  uploaded: number;
  checked: number;
  approved: number;
  completed: number;
}

const patienceMs = 3600_000;

/** The product as a client sees it: everything goes through the HTTP API. */
export class Api {
  constructor(private readonly sandbox: Sandbox) {}

  private async send(who: string, path: string, body?: Blob | object): Promise<Response> {
    const response = await fetch(`${this.sandbox.url}/api/v1${path}`, {
      method: body ? "POST" : "GET",
      headers: { authorization: `Bearer ${this.sandbox.tokens[who]}` },
      body: body instanceof Blob || !body ? body : JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    return response;
  }

  private async json(who: string, path: string, body?: Blob | object): Promise<Reply> {
    return (await this.send(who, path, body)).json() as Promise<Reply>;
  }

  private async until(path: string, busy: string, wanted: string): Promise<Reply> {
    // Less often as time passes, because each look takes processor time from the work. It adds at most 2% to a figure.
    for (
      const began = Date.now();
      Date.now() - began < patienceMs;
      await sleep(Math.max(100, (Date.now() - began) / 50))
    ) {
      const record = await this.json("payer", path);
      if (record.status === wanted) return record;
      if (record.status !== busy) throw new Error(`${path} is not ${wanted}: ${JSON.stringify(record).slice(0, 2000)}`);
    }
    throw new Error(`${path} is still ${busy}`);
  }

  async fund(): Promise<void> {
    for (const code of ["MAIN", "URGENT"]) {
      await this.json("treasurer", `/programmes/${code}/fundings`, { amount: "900000000000", reference: "BUDGET" });
    }
  }

  async importBeneficiaries(path: string): Promise<number> {
    const [seconds] = await timed(async () => {
      const { id } = await this.json("payer", "/beneficiary-imports?programme=MAIN", await openAsBlob(path));
      await this.until(`/beneficiary-imports/${id}`, "checking", "done");
    });
    return seconds;
  }

  /** Uploads, approves and waits. Throws unless exactly the payments that should be paid are. */
  async pay(path: string, query: string, whilePaying?: (id: string) => void): Promise<Run> {
    const began = performance.now();
    const elapsed = (): number => (performance.now() - began) / 1000;
    const { id } = await this.json("payer", `/batches?${query}`, await openAsBlob(path));
    const uploaded = elapsed();
    const { digest, count } = await this.until(`/batches/${id}`, "checking", "awaiting_approval");
    const checked = elapsed();
    await this.json("approver", `/batches/${id}/approvals`, { digest });
    const approved = elapsed();
    whilePaying?.(id);
    const { outcomes } = await this.until(`/batches/${id}`, "paying", "completed");
    const completed = elapsed();
    const rejected = Array.from({ length: count }, (_, at) => at + 1).filter(isRejected).length;
    if (outcomes.failed.count !== rejected || outcomes.paid.count !== count - rejected) {
      throw new Error(`Batch ${id} ended with ${JSON.stringify(outcomes)}`);
    }
    return { id, uploaded, checked, approved, completed };
  }

  /** Gives the seconds to the first byte and to the last, and the number of rows. */
  async exportResults(id: string): Promise<{ first: number; seconds: number; rows: number }> {
    const [first, response] = await timed(() => this.send("payer", `/batches/${id}/payments.csv`));
    let rows = -1;
    const [rest] = await timed(async () => {
      for await (const piece of response.body as unknown as AsyncIterable<Uint8Array>) {
        for (let at = piece.indexOf(10); at >= 0; at = piece.indexOf(10, at + 1)) rows++;
      }
    });
    return { first, seconds: first + rest, rows };
  }
}
