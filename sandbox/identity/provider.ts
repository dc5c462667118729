import { randomBytes, type KeyObject } from "node:crypto";
import type { Configuration, default as Provider } from "oidc-provider";
import { problemPage, type DemoPerson } from "./pages";

export const clientId = "annona";
export const clientKeyId = "annona-sandbox";
export const assurance = "idbb:acr:static-code";
export const sessionCookie = "demo-session";

export type ProviderOptions = {
  issuer: string;
  portalUrl: string;
  signingKey: KeyObject;
  clientPublicKey: KeyObject;
  findPerson(subject: string): Promise<DemoPerson | undefined>;
};

/** Offers only what the GovStack Identity block does: code flow, private_key_jwt, signed-then-encrypted userinfo. */
function configuration(options: ProviderOptions, errors: typeof import("oidc-provider").errors): Configuration {
  const tokenPath = "/oauth/token";
  return {
    clients: [
      {
        client_id: clientId,
        redirect_uris: [`${options.portalUrl}/api/auth/callback/oidc`],
        token_endpoint_auth_method: "private_key_jwt",
        jwks: { keys: [{ ...options.clientPublicKey.export({ format: "jwk" }), kid: clientKeyId }] },
        require_auth_time: true,
        userinfo_signed_response_alg: "RS256",
        userinfo_encrypted_response_alg: "RSA-OAEP-256",
        userinfo_encrypted_response_enc: "A256GCM",
      },
    ],
    jwks: { keys: [{ ...options.signingKey.export({ format: "jwk" }), alg: "RS256", use: "sig" }] },
    clientAuthMethods: ["private_key_jwt"],
    responseTypes: ["code"],
    scopes: ["openid", "profile"],
    claims: { openid: ["sub", "acr"], profile: ["name"] },
    acrValues: [assurance],
    routes: {
      authorization: "/authorize",
      token: tokenPath,
      userinfo: "/oidc/userinfo",
      jwks: "/.well-known/jwks.json",
    },
    features: {
      devInteractions: { enabled: false },
      encryption: { enabled: true },
      jwtUserinfo: { enabled: true },
      rpInitiatedLogout: { enabled: false },
    },
    cookies: { keys: [randomBytes(32).toString("hex")], names: { session: sessionCookie } },
    ttl: { AccessToken: 300, AuthorizationCode: 60, Grant: 600, IdToken: 300, Interaction: 900, Session: 600 },
    clientBasedCORS: () => false,
    interactions: { url: (_context, interaction) => `/choose/${interaction.uid}` },
    assertJwtClientAuthClaimsAndHeader(_context, claims) {
      if (claims.aud !== options.issuer + tokenPath) {
        throw new errors.InvalidClientAuth("aud must be the token endpoint alone");
      }
    },
    async findAccount(_context, subject) {
      const person = await options.findPerson(subject);
      return person && { accountId: subject, claims: () => ({ sub: subject, name: person.name }) };
    },
    renderError(context, { error, error_description }) {
      context.type = "html";
      context.body = problemPage(error_description ?? error, options.portalUrl);
    },
  };
}

export async function createProvider(options: ProviderOptions): Promise<Provider> {
  // On loading, the library warns about Node 20 and its in-memory store. Both suit a demo.
  const { warn } = console;
  console.warn = (...parts: unknown[]) => {
    if (!String(parts[0]).includes("oidc-provider")) warn(...parts);
  };
  try {
    const library = await import("oidc-provider");
    return new library.default(options.issuer, configuration(options, library.errors));
  } finally {
    console.warn = warn;
  }
}
