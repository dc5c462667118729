/** A simulated mobile-money provider that serves the batch calls of the GSMA Mobile Money API 1.2 on loopback. */
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { z } from "zod";
import { Access } from "./access";
import { Api, notFound } from "./api";
import { Books } from "./books";
import { commandSchema, Controls, type ArmedFault, type Quirks, type Report, type ScriptedFault } from "./controls";
import { errorReply, outageReply, type Reply } from "./replies";
import { invalid, parseJson, Refusal } from "./validate";

export type { Quirks, Report, ScriptedFault } from "./controls";
export { readCredits, type Credit } from "./journal";

export interface MobileMoneyProvider {
  url: string;
  tokenUrl: string;
  /** POST `{faults, quirks, release, expireTokens}` here, or GET the report, with Basic credentials. */
  controlUrl: string;
  username: string;
  password: string;
  account: string;
  /** Queues faults. Each fires once, on the next request of its kind; `down` starts at once. */
  script(...faults: ScriptedFault[]): void;
  /** Replaces the standing quirks. */
  setQuirks(quirks: Quirks): void;
  /** Ends every delay, stall and outage. */
  release(): void;
  expireTokens(): void;
  report(): Report;
  stop(): Promise<void>;
}

/** A batch that has arrived, and that the provider has not acted on yet. */
export interface Send {
  correlationId: string;
  body: string;
  socket: Socket;
}

export interface MobileMoneyOptions {
  dataDir: string;
  port?: number;
  /** A fault that is scripted from here fires on this very send, unless another is waiting. */
  onSend?(send: Send): void;
}

const basePath = "/v1.2/mm";
const account = "2000";
const maxBodyBytes = 64 * 1024 * 1024;

export async function startMobileMoney(options: MobileMoneyOptions): Promise<MobileMoneyProvider> {
  mkdirSync(options.dataDir, { recursive: true });
  const server = createServer();
  // Listening comes first, so that a second start on a port in use leaves the running provider's journal alone.
  await once(server.listen(options.port ?? 0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  let access: Access, books: Books;
  try {
    access = new Access(options.dataDir);
    books = new Books(options.dataDir);
    for (const batch of books.batches.values()) books.post(batch);
    books.journal.sync();
  } catch (error) {
    server.close();
    throw error;
  }
  const controls = new Controls();
  const api = new Api(books, controls, account);

  function command(input: unknown): void {
    const parsed = commandSchema.safeParse(input);
    if (!parsed.success) throw invalid("formatError", z.prettifyError(parsed.error));
    const { faults = [], quirks, release, expireTokens } = parsed.data;
    if (release) controls.release();
    if (expireTokens) access.expireTokens();
    if (quirks) controls.quirks = quirks;
    for (const fault of faults) controls.arm(fault);
  }

  function attempt(act: () => Reply): Reply {
    try {
      const reply = act();
      books.journal.sync();
      return reply;
    } catch (error) {
      if (error instanceof Refusal) return errorReply(controls, error.fault);
      throw error;
    }
  }

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = "GET", headers } = request;
    const { authorization = "", "x-correlationid": correlationId } = headers;
    const { pathname, searchParams: query } = new URL(request.url ?? "/", origin);
    const body = await readBody(request);

    if (pathname === "/token" && method === "POST") {
      const reply = controls.isDown() ? outageReply(controls, 503) : access.issueToken(authorization, body);
      if (reply.status === 200) controls.tokensIssued++;
      return write(response, reply);
    }
    if (!access.accepts(authorization)) {
      throw new Refusal("authorisation", "clientAuthorisationError", "The credentials are wrong or have expired");
    }
    if (pathname === "/control") {
      if (method === "POST") command(parseJson(body));
      return write(response, { status: 200, body: controls.report() });
    }
    if (!pathname.startsWith(`${basePath}/`)) throw notFound();

    const path = pathname.slice(basePath.length);
    const isSend = method === "POST" && path === "/batchtransactions";
    if (isSend && typeof correlationId === "string") {
      controls.correlationIds.push(correlationId);
      options.onSend?.({ correlationId, body, socket: request.socket });
    }
    if (controls.isDown()) return write(response, outageReply(controls, 503));
    const fault = isSend ? controls.take("send") : method === "GET" ? controls.take("read") : undefined;
    const call = { method, base: origin + basePath, path, query, correlationId, body, fault };
    await respond(response, controls, fault, () => attempt(() => api.answer(call)));
  }

  server.on("request", (request, response) => {
    serve(request, response).catch((error: unknown) => {
      write(response, error instanceof Refusal ? errorReply(controls, error.fault) : outageReply(controls, 500));
    });
  });

  async function stop(): Promise<void> {
    controls.abandon();
    const closed = once(server.close(), "close");
    server.closeAllConnections();
    await closed;
    books.journal.close();
  }

  let stopping: Promise<void> | undefined;
  return {
    url: origin + basePath,
    tokenUrl: `${origin}/token`,
    controlUrl: `${origin}/control`,
    username: access.username,
    password: access.password,
    account,
    script: (...faults) => command({ faults }),
    setQuirks: (quirks) => command({ quirks }),
    release: () => command({ release: true }),
    expireTokens: () => command({ expireTokens: true }),
    report: () => controls.report(),
    stop: () => (stopping ??= stop()),
  };
}

/** Does the work and answers, with the fault before or after the work. */
async function respond(
  response: ServerResponse,
  controls: Controls,
  fault: ArmedFault | undefined,
  work: () => Reply,
): Promise<void> {
  if (!fault || !("when" in fault)) return write(response, work(), fault?.kind === "cut");
  const done = fault.when === "after" ? work() : undefined;
  if (fault.kind === "drop") return void response.destroy();
  if (fault.kind === "error") return write(response, outageReply(controls, fault.status));
  await new Promise<void>((resume) => controls.later(fault.ms, resume));
  write(response, done ?? work());
}

function write(response: ServerResponse, { status, body, headers }: Reply, cut = false): void {
  const bytes = Buffer.from(JSON.stringify(body));
  const date = new Date().toISOString();
  response.writeHead(status, {
    "Content-Type": "application/json",
    "Content-Length": bytes.length,
    "X-Date": date,
    ...headers,
  });
  if (cut) response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
  else response.end(bytes);
}

async function readBody(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes <= maxBodyBytes) chunks.push(chunk);
  }
  if (bytes > maxBodyBytes) throw invalid("lengthError", `The body is over ${maxBodyBytes} bytes`);
  return Buffer.concat(chunks).toString();
}
