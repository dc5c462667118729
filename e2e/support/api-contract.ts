import { expect } from "@playwright/test";
import { z } from "zod";
import type { Reply } from "./api";

/** Holds replies to the OpenAPI document that the server gives. */
export async function contractOf(url: string) {
  const text = await (await fetch(`${url}/api/v1/openapi.json`)).text();
  // The document leaves room for later fields. Here, one that it does not mention is a fault.
  const document = JSON.parse(text.replaceAll("#/components/schemas/", "#/$defs/"), (_key, value) =>
    value?.type === "object" ? { ...value, additionalProperties: false } : value,
  );
  const operations = Object.keys(document.paths).flatMap((path) =>
    Object.keys(document.paths[path]).map((method) => ({
      name: `${method.toUpperCase()} ${path}`,
      pattern: new RegExp(`^${method} ${path.replaceAll(".", "\\.").replace(/\{\w+\}/g, "[^/?]+")}(\\?|$)`, "i"),
      responses: document.paths[path][method].responses,
    })),
  );
  const succeeded = new Set<string>();

  function check({ method, path, status, headers, body, text }: Reply) {
    const call = `${method} ${path} gave ${status} ${text.slice(0, 300)}`;
    const type = headers.get("content-type")?.split(";")[0] ?? "";
    const fit = (schema: object) => z.fromJSONSchema({ ...schema, $defs: document.components.schemas }).safeParse(body);
    const operation = operations.find(({ pattern }) => pattern.test(`${method} ${path}`));
    if (status >= 400) {
      expect(type, call).toBe("application/problem+json");
      expect(fit({ $ref: "#/$defs/Error" }).error, call).toBeUndefined();
      expect(body, call).toMatchObject({ status, requestId: headers.get("x-request-id") });
      if (operation) expect(operation.responses[status]?.description, call).toContain(`\`${body.code}\``);
      return;
    }
    const described = operation?.responses[status]?.content[type];
    expect(described, call).toBeDefined();
    if (type === "application/json") expect(fit(described.schema).error, call).toBeUndefined();
    if (operation) succeeded.add(operation.name);
  }

  return { check, succeeded, names: operations.map(({ name }) => name) };
}
