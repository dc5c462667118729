import { createPrivateKey, type JsonWebKey, type KeyObject } from "node:crypto";
import { z } from "zod";
import { isSandbox, readSettings, SettingsError } from "@/lib/core/settings";

const schema = z.object({
  ANNONA_OIDC_ISSUER: z.url().refine(isProtected, "must be an https address"),
  ANNONA_OIDC_CLIENT_ID: z.string(),
  ANNONA_OIDC_PRIVATE_KEY: z.string().optional(),
  ANNONA_OIDC_KEY_ID: z.string().optional(),
  ANNONA_OIDC_CLIENT_SECRET: z.string().optional(),
  ANNONA_OIDC_SECRET_METHOD: z.enum(["client_secret_basic", "client_secret_post"]).default("client_secret_basic"),
  ANNONA_OIDC_ASSERTION_AUDIENCE: z.enum(["token_endpoint", "issuer"]).default("token_endpoint"),
  ANNONA_OIDC_USERINFO: z.enum(["encrypted", "signed", "plain"]).optional(),
  ANNONA_OIDC_SCOPE: z
    .string()
    .regex(/(^| )openid( |$)/, "must include openid")
    .default("openid profile"),
  ANNONA_OIDC_ACR_VALUES: z.string().optional(),
});

export type ClientKey = { key: KeyObject; id?: string };

export type SignInSettings = {
  issuer: string;
  clientId: string;
  /** With a secret, the key serves only to decrypt. */
  secret?: { value: string; method: "client_secret_basic" | "client_secret_post" };
  clientKey?: ClientKey;
  assertionAudience: "token_endpoint" | "issuer";
  userinfo: "encrypted" | "signed" | "plain";
  scope: string;
  acrValues: string[];
};

export function isProtected(url: string): boolean {
  return url.startsWith("https://") || (isSandbox() && url.startsWith("http://"));
}

function readClientKey(text: string, id: string | undefined): ClientKey {
  try {
    const jwk = text.startsWith("{") ? (JSON.parse(text) as JsonWebKey & { kid?: string }) : undefined;
    const key = createPrivateKey(jwk ? { key: jwk, format: "jwk" } : text);
    if ((key.asymmetricKeyDetails?.modulusLength ?? 0) >= 2048) return { key, id: id ?? jwk?.kid };
  } catch {
    // The parser's own message could quote the key.
  }
  throw new SettingsError("ANNONA_OIDC_PRIVATE_KEY: must be an RSA private key of 2048 bits or more, as PEM or JWK");
}

export function signInSettings(): SignInSettings {
  const given = readSettings(schema);
  const { ANNONA_OIDC_PRIVATE_KEY: key, ANNONA_OIDC_CLIENT_SECRET: secret } = given;
  if (!key && !secret) throw new SettingsError("Set ANNONA_OIDC_PRIVATE_KEY, or else ANNONA_OIDC_CLIENT_SECRET");
  const userinfo = given.ANNONA_OIDC_USERINFO ?? (key ? "encrypted" : "plain");
  if (userinfo === "encrypted" && !key) throw new SettingsError("Encrypted userinfo needs ANNONA_OIDC_PRIVATE_KEY");
  return {
    issuer: given.ANNONA_OIDC_ISSUER,
    clientId: given.ANNONA_OIDC_CLIENT_ID,
    secret: secret ? { value: secret, method: given.ANNONA_OIDC_SECRET_METHOD } : undefined,
    clientKey: key ? readClientKey(key, given.ANNONA_OIDC_KEY_ID) : undefined,
    assertionAudience: given.ANNONA_OIDC_ASSERTION_AUDIENCE,
    userinfo,
    scope: given.ANNONA_OIDC_SCOPE,
    acrValues: given.ANNONA_OIDC_ACR_VALUES?.split(" ").filter(Boolean) ?? [],
  };
}
