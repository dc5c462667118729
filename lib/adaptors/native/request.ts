import { z } from "zod";
import type { Upload } from "@/lib/core/files";
import { parse } from "@/lib/core/parse";
import { fail, invalid, ok, type Result } from "@/lib/core/result";
import type { Operation } from "./operation";

export const requestKeyFormat = /^[!-~]{1,255}$/;
const maxDepth = 16;

export function bearerToken(headers: Headers): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.get("authorization") ?? "")?.[1];
}

export function readRequestKey(headers: Headers): Result<string | undefined> {
  const key = headers.get("idempotency-key") ?? undefined;
  return key === undefined || requestKeyFormat.test(key)
    ? ok(key)
    : invalid("Idempotency-Key", "wrong_type", { expected: "1 to 255 visible ASCII characters" });
}

/** Nothing is guessed: an ignored `cylce=`, or a `cycle=` whose variable was unset, would pay the current cycle. */
export function readQuery({ query }: Operation, given: URLSearchParams): Result<unknown> {
  for (const [name, value] of given) {
    if (!Object.hasOwn(query.shape, name)) return invalid(name, "unknown_field");
    if (value.trim() === "") return invalid(name, "required");
    if (given.getAll(name).length > 1) return invalid(name, "code_repeated", { code: name });
  }
  return parse(query, Object.fromEntries(given));
}

/** With its keys in order, so that a repeat is known for one however its sender's JSON library orders them. */
function canonical(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth === maxDepth) throw new RangeError("The JSON is nested too deeply");
  if (Array.isArray(value)) return value.map((item) => canonical(item, depth + 1));
  const entries = Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1));
  return Object.fromEntries(entries.map(([key, item]) => [key, canonical(item, depth + 1)]));
}

async function readJson({ body, size }: Upload, maxMb: number): Promise<Result<unknown>> {
  const maxBytes = maxMb * 1024 * 1024;
  const tooLarge = fail("body_too_large", { limit: `${maxMb} MB` });
  if ((size ?? 0) > maxBytes) return tooLarge;
  try {
    const pieces: Uint8Array[] = [];
    let bytes = 0;
    for await (const piece of body) {
      bytes += piece.length;
      if (bytes > maxBytes) return tooLarge;
      pieces.push(piece);
    }
    const json: unknown = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(Buffer.concat(pieces)) || "{}");
    const isObject = typeof json === "object" && json !== null && !Array.isArray(json);
    return isObject ? ok(canonical(json)) : fail("malformed_request");
  } catch {
    return fail("malformed_request");
  }
}

/** The JSON body, whatever its content type says. A file is left unread for the use case. */
export async function readBody(operation: Operation, headers: Headers, upload: Upload): Promise<Result<unknown>> {
  if (operation.method === "GET") return ok(undefined);
  if (operation.body === "file") {
    return /^multipart\//i.test(headers.get("content-type") ?? "")
      ? invalid("Content-Type", "wrong_type", { expected: "the file itself as the body, not a form" })
      : ok(undefined);
  }
  const json = await readJson(upload, operation.maxBodyMb);
  // Someone who sends {"rows": [7]} to cancel one row must not cancel them all.
  return json.ok && !operation.body ? parse(z.strictObject({}), json.value) : json;
}
