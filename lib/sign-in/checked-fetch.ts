import { createHash, randomUUID } from "node:crypto";
import { compactDecrypt, createLocalJWKSet, jwtVerify, SignJWT, type JSONWebKeySet, type JWTVerifyResult } from "jose";
import { z } from "zod";
import { askProvider, askProviderForJson, type ProviderMetadata } from "./discovery";
import { SignInError } from "./failure";
import type { ClientKey, SignInSettings } from "./settings";

const algorithms = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"];
const tokenReply = z.looseObject({ id_token: z.string(), access_token: z.string() });

function halfHash(value: string, algorithm: string): string {
  const digest = createHash(`sha${algorithm.slice(2)}`)
    .update(value)
    .digest();
  return digest.subarray(0, digest.length / 2).toString("base64url");
}

/**
 * The fetch that next-auth uses for one sign-in. It adds what next-auth lacks: a client assertion addressed as the
 * Identity block wants, a check of the ID token's signature, and signed or encrypted userinfo. next-auth then checks
 * the state, the nonce, and that userinfo and the ID token name the same subject.
 */
export function checkedFetch(settings: SignInSettings, metadata: ProviderMetadata): typeof fetch {
  const { issuer, clientId, clientKey, acrValues } = settings;
  let publishedKeys: Promise<unknown> | undefined;

  async function verify(what: string, token: string): Promise<JWTVerifyResult> {
    const keys = (await (publishedKeys ??= askProviderForJson(metadata.jwks_uri))) as JSONWebKeySet;
    return jwtVerify(token, createLocalJWKSet(keys), {
      algorithms,
      issuer,
      audience: clientId,
      clockTolerance: 30,
    }).catch((error: Error) => {
      throw new SignInError("not_verified", `${what}: ${error.message}`);
    });
  }

  function assertion({ key, id }: ClientKey): Promise<string> {
    return new SignJWT({ iss: clientId, sub: clientId, aud: metadata[settings.assertionAudience], jti: randomUUID() })
      .setProtectedHeader({ alg: "RS256", typ: "JWT", kid: id })
      .setIssuedAt()
      .setExpirationTime("60s")
      .sign(key);
  }

  async function exchangeCode(init?: RequestInit): Promise<unknown> {
    const body = new URLSearchParams(init?.body as URLSearchParams);
    if (clientKey && !settings.secret) {
      body.set("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer");
      body.set("client_assertion", await assertion(clientKey));
    }
    const tokens = tokenReply.parse(await askProviderForJson(metadata.token_endpoint, { ...init, body }));
    const { payload, protectedHeader } = await verify("ID token", tokens.id_token);
    if (payload.at_hash !== undefined && payload.at_hash !== halfHash(tokens.access_token, protectedHeader.alg)) {
      throw new SignInError("not_verified", "ID token: at_hash does not match the access token");
    }
    // Asking for a way of signing in is not enough, since the request passes through the person's browser.
    if (acrValues.length > 0 && !acrValues.includes(String(payload.acr))) {
      throw new SignInError("not_verified", "ID token: acr is not one of ANNONA_OIDC_ACR_VALUES");
    }
    return tokens;
  }

  async function readUserinfo(init?: RequestInit): Promise<unknown> {
    if (settings.userinfo === "plain") return askProviderForJson(metadata.userinfo_endpoint, init);
    let token = (await askProvider(metadata.userinfo_endpoint, init)).trim();
    if (clientKey && settings.userinfo === "encrypted") {
      const keyManagementAlgorithms = ["RSA-OAEP-256", "RSA-OAEP"];
      const { plaintext } = await compactDecrypt(token, clientKey.key, { keyManagementAlgorithms }).catch(
        (error: Error) => {
          throw new SignInError("not_verified", `Userinfo is not encrypted to our key: ${error.message}`);
        },
      );
      token = Buffer.from(plaintext).toString();
    }
    return (await verify("Userinfo", token)).payload;
  }

  return async (input, init) => {
    const url = String(input);
    if (url === new URL(metadata.token_endpoint).href) return Response.json(await exchangeCode(init));
    if (url === new URL(metadata.userinfo_endpoint).href) return Response.json(await readUserinfo(init));
    if (url.endsWith("/.well-known/openid-configuration")) return Response.json(metadata);
    throw new SignInError("not_verified", `Unexpected call to ${url}`);
  };
}
