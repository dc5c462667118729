import { createHash } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { httpClient, jsonOf, type HttpRequest } from "@/lib/core/http";
import type { Unknown } from "@/lib/rails/rail";
import type { MobileMoneySettings } from "./settings";
import { countOf, fieldsOf, proseOf, readError, unknown } from "./wire";

export interface Answer {
  kind: "answer";
  status: number;
  headers: IncomingHttpHeaders;
  /** Undefined if the body was not JSON. */
  body: unknown;
}

export interface Api {
  read(path: string): Promise<Answer | Unknown>;
  write(method: "POST" | "PATCH", path: string, correlationId: string, body: unknown): Promise<Answer | Unknown>;
}

interface Token {
  kind: "token";
  header: string;
  renewAt: number;
}

// A rail lives for one job, so tokens are kept here. Keeping the promise lets concurrent jobs share one request.
const tokens = new Map<string, Promise<Token | Unknown>>();

const maxBytesPerRecord = 4096;

/** Signed-in calls to one provider. */
export function connect(settings: MobileMoneySettings): Api {
  const timeoutMs = settings.timeoutSeconds * 1000;
  const maxReplyBytes = Math.max(settings.pageSize, 5000) * maxBytesPerRecord;
  const client = httpClient({ baseUrl: settings.url, timeoutMs, maxReplyBytes });
  const basic = `Basic ${Buffer.from(`${settings.username}:${settings.password}`).toString("base64")}`;
  const common = { accept: "application/json", ...(settings.apiKey && { "x-api-key": settings.apiKey }) };

  async function attempt(request: HttpRequest, authorization: string): Promise<Answer | Unknown> {
    const headers = { ...common, ...request.headers, authorization, "x-date": new Date().toISOString() };
    const reply = await client.request({ ...request, headers });
    if (!reply.ok) return unknown(reply.reason);
    return { kind: "answer", status: reply.status, headers: reply.headers, body: jsonOf(reply) };
  }

  async function requestToken(tokenUrl: string): Promise<Token | Unknown> {
    const askedAt = Date.now();
    const reply = await httpClient({ baseUrl: tokenUrl, timeoutMs }).request({
      method: "POST",
      headers: { ...common, authorization: basic, "content-type": "application/x-www-form-urlencoded" },
      body: "grant_type=client_credentials",
    });
    if (!reply.ok) return unknown(`Signing in to the provider failed. ${reply.reason}`);
    const { access_token: value, expires_in: seconds } = fieldsOf(jsonOf(reply));
    if (reply.status !== 200 || typeof value !== "string" || !value) {
      return unknown(`The provider gave no access token (HTTP ${reply.status})`);
    }
    const lifeMs = (countOf(seconds) ?? 300) * 1000;
    return { kind: "token", header: `Bearer ${value}`, renewAt: askedAt + lifeMs * 0.9 };
  }

  async function token(tokenUrl: string, refused?: Token): Promise<Token | Unknown> {
    const key = createHash("sha256")
      .update(JSON.stringify([tokenUrl, basic, settings.apiKey]))
      .digest("hex");
    const kept = tokens.get(key);
    const known = await kept;
    if (known?.kind === "token" && known !== refused && Date.now() < known.renewAt) return known;
    const newer = tokens.get(key);
    if (newer && newer !== kept) return newer;
    const fresh = requestToken(tokenUrl);
    tokens.set(key, fresh);
    return fresh;
  }

  async function call(request: HttpRequest): Promise<Answer | Unknown> {
    if (!settings.tokenUrl) return attempt(request, basic);
    const first = await token(settings.tokenUrl);
    if (first.kind === "unknown") return first;
    const answer = await attempt(request, first.header);
    if (answer.kind === "unknown" || answer.status !== 401) return answer;
    // A repeated write keeps its correlation id, so the provider cannot act on both.
    const second = await token(settings.tokenUrl, first);
    return second.kind === "unknown" ? second : attempt(request, second.header);
  }

  return {
    read: (url) => call({ method: "GET", url }),
    write: (method, url, correlationId, body) =>
      call({
        method,
        url,
        headers: { "content-type": "application/json", "x-correlationid": correlationId },
        body: JSON.stringify(body),
      }),
  };
}

/** The body of a 200, and of nothing else. */
export function bodyOf(answer: Answer | Unknown): unknown {
  return answer.kind === "answer" && answer.status === 200 ? answer.body : undefined;
}

/** A bare 404 does not count: it may come from a gateway that never asked the provider. */
export function saysNotFound(answer: Answer | Unknown): boolean {
  return answer.kind === "answer" && answer.status === 404 && readError(answer.body)?.category === "identification";
}

/** Says why an answer settles nothing. It leaves out the provider's description, which may quote our credentials. */
export function unusable(doing: string, answer: Answer | Unknown): Unknown {
  if (answer.kind === "unknown") return unknown(`${doing}: ${answer.reason}`);
  if (answer.status < 300) return unknown(`${doing}: The reply could not be read (HTTP ${answer.status})`);
  const code = proseOf(fieldsOf(answer.body).errorCode);
  return unknown(`${doing}: The provider answered HTTP ${answer.status}${code ? ` (${code})` : ""}`);
}
