import { z } from "zod";
import { httpClient } from "@/lib/core/http";
import { SignInError } from "./failure";
import { isProtected } from "./settings";

const timeoutMs = 10_000;

const endpoint = z.url().refine(isProtected, "must be an https address");
const metadataSchema = z.looseObject({
  issuer: z.string(),
  authorization_endpoint: endpoint,
  token_endpoint: endpoint,
  userinfo_endpoint: endpoint,
  jwks_uri: endpoint,
  end_session_endpoint: endpoint.optional(),
  code_challenge_methods_supported: z.array(z.string()).optional(),
});

export type ProviderMetadata = z.output<typeof metadataSchema>;

/** Calls the identity provider, and gives the body of a successful reply. */
export async function askProvider(url: string, init?: RequestInit): Promise<string> {
  const reply = await httpClient({ baseUrl: url, timeoutMs }).request({
    method: init?.body ? "POST" : "GET",
    headers: Object.fromEntries(new Headers(init?.headers)),
    body: init?.body?.toString(),
  });
  if (!reply.ok) throw new SignInError("provider_unavailable", `${url}: ${reply.reason}`);
  const body = reply.body.toString();
  if (reply.status === 200) return body;
  const refused = [400, 401, 403].includes(reply.status);
  const code = /"error"\s*:\s*"(\w{1,60})"/.exec(body)?.[1] ?? "";
  throw new SignInError(
    refused ? "provider_refused" : "provider_unavailable",
    `${url} answered ${reply.status} ${code}`.trim(),
  );
}

export async function askProviderForJson(url: string, init?: RequestInit): Promise<unknown> {
  const body = await askProvider(url, init);
  try {
    return JSON.parse(body);
  } catch {
    throw new SignInError("provider_unavailable", `${url} did not answer with JSON`);
  }
}

/** Read afresh for each sign-in, so that an outage shows on our own page and not as a dead link. */
export async function discover(issuer: string): Promise<ProviderMetadata> {
  const url = `${issuer.replace(/\/$/, "")}/.well-known/openid-configuration`;
  const parsed = metadataSchema.safeParse(await askProviderForJson(url));
  if (!parsed.success) throw new SignInError("not_verified", `${url}: ${z.prettifyError(parsed.error)}`);
  if (parsed.data.issuer !== issuer) {
    throw new SignInError("not_verified", `The provider calls itself ${parsed.data.issuer}, not ${issuer}`);
  }
  return parsed.data;
}
