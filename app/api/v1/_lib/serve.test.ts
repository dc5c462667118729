import { once } from "node:events";
import { createServer } from "node:net";
import { afterEach, expect, test, vi } from "vitest";
import { closeDatabase } from "@/db/client";
import { log, withRequestId } from "@/lib/core/log";
import { serve } from "./serve";

afterEach(async () => {
  await closeDatabase();
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

async function callWithDatabase(url) {
  vi.stubEnv("DATABASE_URL", url);
  const logged = vi.spyOn(log, "error").mockImplementation(() => {});
  const request = new Request("http://127.0.0.1/api/v1/programmes", { headers: { authorization: "Bearer sample" } });
  const response = await withRequestId("request-1", () => serve(request));
  expect(logged).toHaveBeenCalledOnce();
  expect(response.headers.get("content-type")).toBe("application/problem+json");
  return { response, problem: await response.json() };
}

test("answers 503 when the database cannot be reached", async () => {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  const { response, problem } = await callWithDatabase(`postgres://sample@127.0.0.1:${port}/sample`);
  expect([response.status, response.headers.get("retry-after")]).toEqual([503, "5"]);
  expect(problem).toMatchObject({ code: "unavailable", requestId: "request-1" });
});

test("answers any other exception with 500 and nothing but a reference", async () => {
  const { response, problem } = await callWithDatabase("");
  expect(response.status).toBe(500);
  expect(problem).toEqual({
    title: "Internal Server Error",
    status: 500,
    code: "internal",
    detail: "Something went wrong on our side. If it happens again, quote reference request-1.",
    requestId: "request-1",
  });
});
