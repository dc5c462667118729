import { downloadResponse, flavourOf, uploadOf } from "@/app/_lib/transfer";
import { openApiJson } from "@/lib/adaptors/native/openapi";
import { basePath, type Operation } from "@/lib/adaptors/native/operation";
import { operationsAt } from "@/lib/adaptors/native/operations";
import { isDatabaseOutage } from "@/lib/adaptors/native/outage";
import { problemOf, problemType } from "@/lib/adaptors/native/problem";
import { bearerToken, readBody, readQuery, readRequestKey } from "@/lib/adaptors/native/request";
import { originOf } from "@/lib/core/access/origin";
import { currentRequestId, log } from "@/lib/core/log";
import { fail, ok, type Refusal, type Result } from "@/lib/core/result";
import type { Download } from "@/lib/core/tables/write-csv";
import { actorForToken } from "@/lib/people/tokens";

const uncached = { "cache-control": "no-store" };

// Made once, since anyone may ask for it.
let document: string | undefined;

function documentResponse(): Response {
  return new Response((document ??= openApiJson()), { headers: { "content-type": "application/json" } });
}

function refusalResponse(refusal: Refusal, headers: Record<string, string> = {}): Response {
  const problem = problemOf(refusal, currentRequestId() ?? "");
  const challenge = problem.status === 401 && { "www-authenticate": 'Bearer realm="Annona"' };
  return Response.json(problem, {
    status: problem.status,
    headers: { "content-type": problemType, ...uncached, ...challenge, ...headers },
  });
}

function wrongMethod(methods: string[]): Response {
  const allow = methods.flatMap((method) => (method === "GET" ? ["GET", "HEAD"] : method)).join(", ");
  return refusalResponse(fail("method_not_allowed"), { allow });
}

async function perform(
  request: Request,
  operation: Operation,
  params: Record<string, string>,
): Promise<Result<Response>> {
  const { headers } = request;
  // Cookies never count, so another site cannot call this through a signed-in browser.
  const token = bearerToken(headers);
  const actor = token ? await actorForToken(token, originOf(headers, "api")) : fail("unauthenticated");
  if (!actor.ok) return actor;
  const query = readQuery(operation, new URL(request.url).searchParams);
  if (!query.ok) return query;
  const requestKey = readRequestKey(headers);
  if (!requestKey.ok) return requestKey;
  const upload = uploadOf(request);
  const body = await readBody(operation, headers, upload);
  if (!body.ok) return body;

  const result = await operation.handle({
    actor: actor.value,
    params,
    query: query.value,
    body: body.value,
    upload,
    flavour: flavourOf(request, "plain"),
    requestKey: requestKey.value,
  });
  if (!result.ok) return result;
  return ok(
    operation.reply === "csv"
      ? downloadResponse(result.value as Download)
      : Response.json(result.value, { status: operation.status, headers: uncached }),
  );
}

async function route(request: Request): Promise<Response> {
  // Left encoded: no code or id has a character that needs it.
  const path = new URL(request.url).pathname.slice(basePath.length);
  const method = request.method === "HEAD" ? "GET" : request.method;
  if (path === "/openapi.json") return method === "GET" ? documentResponse() : wrongMethod(["GET"]);
  const here = operationsAt(path);
  if (here.length === 0) return refusalResponse(fail("not_found"));
  const found = here.find(({ operation }) => operation.method === method);
  if (!found) return wrongMethod(here.map(({ operation }) => operation.method));
  const result = await perform(request, found.operation, found.params);
  return result.ok ? result.value : refusalResponse(result);
}

export async function serve(request: Request): Promise<Response> {
  try {
    return await route(request);
  } catch (err) {
    log.error({ err }, "An API call failed");
    return isDatabaseOutage(err)
      ? refusalResponse(fail("unavailable"), { "retry-after": "5" })
      : refusalResponse(fail("internal", { reference: currentRequestId() ?? "" }));
  }
}
