import { OpenApiGeneratorV31, OpenAPIRegistry, type RouteConfig } from "@asteasolutions/zod-to-openapi";
import { z } from "zod";
import { errorStatuses, type ErrorCode } from "@/lib/core/errors";
import { xlsxType } from "@/lib/core/tables/xlsx";
import manifest from "@/package.json";
import { basePath, type Operation } from "./operation";
import { operationGroups } from "./operations";
import { problem, problemType } from "./problem";
import { requestKeyFormat } from "./request";

const file = { schema: { type: "string", format: "binary" } } as const;

function takesKey({ method }: Operation): boolean {
  return method === "POST" || method === "PUT";
}

function refusalsOf(operation: Operation): ErrorCode[] {
  const codes: ErrorCode[] = ["unauthenticated", "forbidden", "invalid_input", "internal", "unavailable"];
  if (operation.body === "file") codes.push("file_empty", "file_too_large", "file_cut_off");
  else if (operation.method !== "GET") codes.push("malformed_request", "body_too_large");
  if (takesKey(operation)) codes.push("request_key_reused");
  return [...(operation.refusals ?? []), ...codes];
}

function responsesOf(operation: Operation): RouteConfig["responses"] {
  const { status, reply } = operation;
  const content = reply === "csv" ? { "text/csv": file, [xlsxType]: file } : { "application/json": { schema: reply } };
  const responses: RouteConfig["responses"] = {
    [status]: { description: status === 202 ? "Accepted. Read the record to follow it" : "Done", content },
  };
  const codes = refusalsOf(operation);
  for (const refused of new Set(codes.map((code) => errorStatuses[code]))) {
    const names = codes.filter((code) => errorStatuses[code] === refused).map((code) => `\`${code}\``);
    responses[refused] = { description: names.join(", "), content: { [problemType]: { schema: problem } } };
  }
  return responses;
}

function requestOf(operation: Operation): RouteConfig["request"] {
  const { path, query, body } = operation;
  const key = z.string().regex(requestKeyFormat).optional().describe("A repeat gets the first reply");
  const digest = z.string().optional().describe("`sha-256=:BASE64:`, as in RFC 9530. A file that differs is refused");
  return {
    params: z.object(Object.fromEntries([...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, z.string()]))),
    query,
    headers: z.object({
      ...(takesKey(operation) && { "Idempotency-Key": key }),
      ...(body === "file" && { "Content-Digest": digest }),
    }),
    body: body && {
      required: true,
      content: body === "file" ? { "application/octet-stream": file } : { "application/json": { schema: body } },
    },
  };
}

/** The generator leaves a regular expression's flag on the end of its pattern, which then matches nothing. */
function withoutFlag(key: string, value: unknown): unknown {
  return key === "pattern" && typeof value === "string" ? value.replace(/\/u$/, "") : value;
}

export function openApiJson(): string {
  const registry = new OpenAPIRegistry();
  registry.registerComponent("securitySchemes", "token", { type: "http", scheme: "bearer" });
  for (const [tag, operations] of Object.entries(operationGroups)) {
    for (const operation of operations) {
      registry.registerPath({
        operationId: operation.id,
        method: operation.method.toLowerCase() as Lowercase<Operation["method"]>,
        path: operation.path,
        summary: operation.summary,
        description: `Role: ${operation.role}.`,
        tags: [tag],
        request: requestOf(operation),
        responses: responsesOf(operation),
      });
    }
  }
  const document = new OpenApiGeneratorV31(registry.definitions).generateDocument({
    openapi: "3.1.0",
    info: {
      title: "Annona",
      version: manifest.version,
      description: manifest.description,
      license: { name: manifest.license, identifier: manifest.license },
    },
    servers: [{ url: basePath }],
    security: [{ token: [] }],
    tags: Object.keys(operationGroups).map((name) => ({ name })),
  });
  return JSON.stringify(document, withoutFlag);
}
