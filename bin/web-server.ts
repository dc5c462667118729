import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { join, resolve } from "node:path";
import { z } from "zod";
import { log, withRequestId } from "@/lib/core/log";
import { isSandbox, publicUrl, readSettings, SettingsError } from "@/lib/core/settings";
import { callerAddress, trustedProxies } from "./caller-address";
import { projectRoot } from "./paths";

const drainMs = 25_000;
const timeouts = {
  // Enough for 512 MB at 300 kbit/s. A connection that falls silent is dropped much sooner.
  requestTimeout: 4 * 3600_000,
  headersTimeout: 60_000,
  // Longer than a load balancer's usual minute, so that it never reuses a connection as we close it.
  keepAliveTimeout: 65_000,
};
const silenceMs = 5 * 60_000;

/** Sign-in cookies belong to one host name, so a sandbox opened as localhost is sent to its own address. */
function isMisaddressed({ method, headers }: IncomingMessage, url: URL): boolean {
  const wantsPage = method === "GET" && headers.accept?.includes("text/html") === true;
  return isSandbox() && wantsPage && headers.host === `localhost:${url.port}`;
}

export async function startWebServer(port: number, host: string): Promise<{ stop(): Promise<void> }> {
  const url = new URL(publicUrl());
  const settings = readSettings(z.object({ ANNONA_TRUSTED_PROXIES: z.string().optional() }));
  const proxies = trustedProxies(settings.ANNONA_TRUSTED_PROXIES);
  const dev = isSandbox() && process.env.ANNONA_DEV === "1";
  if (!dev && !existsSync(join(projectRoot, ".next", "BUILD_ID"))) {
    throw new SettingsError('The portal is not built yet. Run "npm run build".');
  }

  // Next and its plugins look for their files from the working folder. Secrets' paths must survive the move.
  for (const [name, value] of Object.entries(process.env)) {
    if (/^ANNONA_.*_FILE$/.test(name) && value) process.env[name] = resolve(value);
  }
  process.chdir(projectRoot);
  Object.assign(process.env, { NODE_ENV: dev ? "development" : "production" });
  const { default: next } = await import("next");
  const app = next({ dev, dir: projectRoot, port, hostname: host === "0.0.0.0" ? "127.0.0.1" : host });
  await app.prepare();
  const handle = app.getRequestHandler();
  let inFlight = 0;

  function serve(request: IncomingMessage, response: ServerResponse): void {
    const { headers, method, socket } = request;
    const path = request.url?.split("?")[0];
    const requestId = randomUUID();
    const address = callerAddress(socket.remoteAddress ?? "", String(headers["x-forwarded-for"] ?? ""), proxies);
    // The audit trail believes these, so what the caller sent is overwritten.
    headers["x-request-id"] = requestId;
    headers["x-annona-address"] = address;
    // Lets a page that needs sign-in come back to itself. Next gives a layout no way to learn its address.
    headers["x-annona-path"] = request.url?.replace(/[?&]_rsc=[^&]*/, "");
    response.setHeader("x-request-id", requestId);

    const began = performance.now();
    inFlight++;
    response.once("close", () => {
      inFlight--;
      const status = response.writableFinished ? response.statusCode : "aborted";
      const line = { method, path, status, address, durationMs: Math.round(performance.now() - began) };
      withRequestId(requestId, () => log.info(line, "request"));
    });
    if (isMisaddressed(request, url)) return void response.writeHead(307, { location: url.origin + request.url }).end();
    withRequestId(requestId, () => handle(request, response)).catch((err: unknown) => {
      withRequestId(requestId, () => log.error({ err }, "A request failed"));
      if (response.headersSent) response.destroy();
      else response.writeHead(500).end();
    });
  }

  const server = createServer(timeouts, serve).setTimeout(silenceMs);
  await once(server.listen(port, host), "listening");

  return {
    async stop() {
      // Browsers open connections ahead of need, which Node does not count as idle.
      const sweep = setInterval(() => (inFlight ? server.closeIdleConnections() : server.closeAllConnections()), 100);
      const deadline = setTimeout(() => server.closeAllConnections(), drainMs);
      await once(server.close(), "close");
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
