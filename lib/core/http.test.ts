import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { serveOnLoopback } from "@/testing/loopback";
import { httpClient, jsonOf } from "./http";

const clientOf = (baseUrl, options = {}) => httpClient({ baseUrl, timeoutMs: 30_000, ...options });

test.each([
  ["/things?limit=2", "/v1/things?limit=2"],
  ["things", "/v1/things"],
  [undefined, "/v1"],
  ["ORIGIN/other", "/other"],
])("sends %s to %s, and returns a reply of any status", async (url, path) => {
  const origin = await serveOnLoopback(async (request, response) => {
    response.writeHead(418).end(JSON.stringify([request.url, request.headers["x-key"], await text(request)]));
  });
  const request = { method: "POST", url: url?.replace("ORIGIN", origin), headers: { "x-key": "k" }, body: "é" };
  const reply = await clientOf(`${origin}/v1`).request(request);
  expect(reply).toMatchObject({ ok: true, status: 418 });
  expect(jsonOf(reply)).toEqual([path, "k", "é"]);
});

test("never calls another origin, whether asked or redirected", async () => {
  let strayCalls = 0;
  const other = await serveOnLoopback((_, response) => response.end(String(++strayCalls)));
  const origin = await serveOnLoopback((_, response) => response.writeHead(307, { location: other }).end());
  const host = new URL(other).host;
  for (const url of [other, `//${host}/`, `\\\\${host}/`, `${origin}@${host}/`, origin.replace("http", "https")]) {
    expect(await clientOf(origin).request({ method: "GET", url })).toMatchObject({ ok: false, code: "not_sent" });
  }
  expect(await clientOf(origin).request({ method: "GET" })).toMatchObject({ ok: false, code: "redirect" });
  expect(strayCalls).toBe(0);
});

test.each([
  ["never answers", "timeout", { timeoutMs: 100 }, () => {}],
  [
    "trickles its reply for ever",
    "timeout",
    { timeoutMs: 200 },
    (response) => {
      const timer = setInterval(() => response.write("x"), 10);
      response.on("close", () => clearInterval(timer));
    },
  ],
  ["sends too much", "too_large", { maxReplyBytes: 10 }, (response) => response.end("x".repeat(11))],
  ["hangs up", "network", {}, (response) => response.destroy()],
  ["cuts its reply short", "network", {}, (response) => response.write("[1,", () => response.destroy())],
  ["does not speak HTTP", "network", {}, (response) => response.socket.end("secret\r\n\r\n")],
  [
    "switches protocol",
    "network",
    {},
    (response) => response.writeHead(101, { connection: "upgrade", upgrade: "other" }).end(),
  ],
])("a server that %s gives a %s failure that quotes nothing", async (_, code, options, behave) => {
  const origin = await serveOnLoopback((_, response) => behave(response));
  const request = { method: "GET", url: "/accounts/secret?key=secret", headers: { authorization: "secret" } };
  const result = await clientOf(origin, options).request(request);
  expect(result).toMatchObject({ ok: false, code });
  expect(result.reason).not.toContain("secret");
});

test("refuses a malformed header or base address without throwing", async () => {
  const origin = await serveOnLoopback((_, response) => response.end());
  const notSent = { ok: false, code: "not_sent" };
  expect(await clientOf(origin).request({ method: "GET", headers: { key: "a\nb" } })).toMatchObject(notSent);
  expect(await clientOf("no address").request({ method: "GET" })).toMatchObject(notSent);
});

test("shares one connection between clients", async () => {
  const sockets = new Set();
  const origin = await serveOnLoopback((request, response) => response.end(String(sockets.add(request.socket).size)));
  for (let call = 0; call < 3; call++) await clientOf(origin).request({ method: "GET" });
  expect(sockets.size).toBe(1);
});

test.each([
  ["GET", true, 3],
  ["POST", false, 2],
])("when a reused connection dies under a %s, repeating it is %s", async (method, ok, total) => {
  let calls = 0;
  const origin = await serveOnLoopback((_, response) => (++calls === 2 ? response.destroy() : response.end()));
  await clientOf(origin).request({ method });
  expect(await clientOf(origin).request({ method })).toMatchObject({ ok });
  expect(calls).toBe(total);
});
