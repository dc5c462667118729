import { expect } from "@playwright/test";
import type { Sandbox } from "./sandbox";

export type Reply = {
  method: string;
  path: string;
  status: number;
  headers: Headers;
  text: string;
  /** The parsed JSON, if it is JSON. */
  body: ReturnType<typeof JSON.parse>;
};

type Headed = Record<string, string>;

/** An object goes as JSON. Text, bytes and streams go as they are. */
type Body = object | string;

function encoded(body: Body | undefined) {
  const isRaw = typeof body !== "object" || body instanceof Uint8Array || body instanceof ReadableStream;
  return (isRaw ? body : JSON.stringify(body)) as BodyInit | undefined;
}

/** A client of the API, as the person or client that `who` names in the sandbox's tokens, or as nobody. */
export function apiAs(sandbox: Pick<Sandbox, "url" | "tokens">, who?: string, onReply?: (reply: Reply) => void) {
  async function send(method: string, path: string, body?: Body, headers: Headed = {}): Promise<Reply> {
    const response = await fetch(`${sandbox.url}/api/v1${path}`, {
      method,
      headers: { ...(who && { authorization: `Bearer ${sandbox.tokens[who]}` }), ...headers },
      ...(body !== undefined && { body: encoded(body), duplex: "half" }),
    });
    // Not `text()`, which drops a byte order mark.
    const text = Buffer.from(await response.arrayBuffer()).toString();
    const json = text && response.headers.get("content-type")?.includes("json") ? JSON.parse(text) : undefined;
    const reply = { method, path, status: response.status, headers: response.headers, text, body: json };
    onReply?.(reply);
    return reply;
  }

  const get = (path: string, headers?: Headed) => send("GET", path, undefined, headers);
  const post = (path: string, body?: Body, headers?: Headed) => send("POST", path, body, headers);

  /** Waits for a record to reach a status, and gives it. */
  async function until(path: string, status: string) {
    let record: Reply["body"];
    await expect.poll(async () => (record = (await get(path)).body), { timeout: 120_000 }).toMatchObject({ status });
    return record;
  }

  /** Uploads the lines as a file, and gives the record once its check has ended in `status`. */
  async function upload(path: string, lines: string[], status: string) {
    const reply = await post(path, lines.join("\n"));
    expect(reply.status, reply.text).toBe(202);
    return until(`${path.split("?")[0]}/${reply.body.id}`, status);
  }

  return { send, get, post, until, upload };
}

export type Api = ReturnType<typeof apiAs>;
