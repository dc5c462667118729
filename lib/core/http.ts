import http from "node:http";
import https from "node:https";

export interface HttpClientOptions {
  /** An address that an administrator registered. The client calls no other origin. */
  baseUrl: string;
  /** For the whole call, from connecting to the last byte. */
  timeoutMs: number;
  maxReplyBytes?: number;
}

export interface HttpRequest {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** A path under the base address, or a whole URL on its origin. Left out, it is the base address itself. */
  url?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

/** A complete reply, whatever its status. */
export interface HttpReply {
  ok: true;
  status: number;
  headers: http.IncomingHttpHeaders;
  body: Buffer;
}

/** Only `not_sent` proves that the other side did nothing. The reason is safe to log: it quotes neither side. */
export interface HttpFailure {
  ok: false;
  code: "not_sent" | "network" | "timeout" | "too_large" | "redirect";
  reason: string;
}

export type HttpResult = HttpReply | HttpFailure;

export interface HttpClient {
  request(request: HttpRequest): Promise<HttpResult>;
}

// Shared, so that short-lived clients reuse connections. Idle ones close before the five seconds common on servers.
const pooling = { keepAlive: true, timeout: 4000 };
const transports = new Map([
  ["http:", { open: http.request, agent: new http.Agent(pooling) }],
  ["https:", { open: https.request, agent: new https.Agent(pooling) }],
]);

export function httpClient({ baseUrl, timeoutMs, maxReplyBytes = 1024 * 1024 }: HttpClientOptions): HttpClient {
  return {
    async request(request) {
      const url = resolve(baseUrl, request.url);
      if (!url) return failure("not_sent", "The address is outside the registered one");
      return exchange(url, request, Date.now() + timeoutMs, maxReplyBytes);
    },
  };
}

/** The reply's JSON, or undefined if it is not JSON. */
export function jsonOf(reply: HttpReply): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(reply.body));
  } catch {
    return undefined;
  }
}

function resolve(baseUrl: string, target: string | undefined): URL | undefined {
  if (!URL.canParse(baseUrl)) return undefined;
  const base = new URL(baseUrl);
  const folder = base.origin + base.pathname.replace(/\/*$/, "/");
  const relative = target?.replace(/^\/(?!\/)/, "./") ?? baseUrl;
  if (!URL.canParse(relative, folder)) return undefined;
  const url = new URL(relative, folder);
  return url.origin === base.origin && !url.username && !url.password ? url : undefined;
}

function failure(code: HttpFailure["code"], reason: string): HttpFailure {
  return { ok: false, code, reason };
}

function exchange(url: URL, request: HttpRequest, deadline: number, maxReplyBytes: number): Promise<HttpResult> {
  const transport = transports.get(url.protocol);
  if (!transport) return Promise.resolve(failure("not_sent", "The address is neither HTTP nor HTTPS"));
  const { method, body } = request;
  const headers = { ...request.headers, ...(body !== undefined && { "content-length": Buffer.byteLength(body) }) };
  let call: http.ClientRequest;
  try {
    call = transport.open(url, { method, headers, agent: transport.agent });
  } catch {
    return Promise.resolve(failure("not_sent", "A header holds a character that HTTP does not allow"));
  }

  return new Promise((settle) => {
    let state: "waiting" | "reading" | "over" = "waiting";
    const finish = (result: HttpResult | Promise<HttpResult>): void => {
      state = "over";
      clearTimeout(timer);
      settle(result);
    };
    const abandon = (code: HttpFailure["code"], reason: string): void => {
      finish(failure(code, reason));
      call.destroy();
    };
    const timer = setTimeout(() => abandon("timeout", "No complete reply came in time"), deadline - Date.now());

    call.on("error", (error: NodeJS.ErrnoException) => {
      // The server may close a pooled connection just as it is reused. Only a read is safe to repeat.
      if (state === "waiting" && method === "GET" && call.reusedSocket && error.code === "ECONNRESET") {
        finish(exchange(url, request, deadline, maxReplyBytes));
      } else {
        finish(failure("network", `The connection failed (${error.code ?? "no error code"})`));
      }
    });
    call.on("upgrade", (_response, socket) => {
      socket.destroy();
      abandon("network", "The reply switched to another protocol");
    });
    call.on("response", (response) => {
      state = "reading";
      const status = response.statusCode ?? 0;
      response.on("error", () => abandon("network", "The reply was cut off"));
      if (status >= 300 && status < 400 && status !== 304) {
        return abandon("redirect", `The reply was a redirect (HTTP ${status}), which is not followed`);
      }
      const chunks: Buffer[] = [];
      let bytes = 0;
      response.on("data", (chunk: Buffer) => {
        bytes += chunk.length;
        if (bytes > maxReplyBytes) abandon("too_large", `The reply was larger than ${maxReplyBytes} bytes`);
        else chunks.push(chunk);
      });
      response.on("end", () => finish({ ok: true, status, headers: response.headers, body: Buffer.concat(chunks) }));
    });
    call.end(body);
  });
}
