import { customFetch, type NextAuthConfig, type Profile } from "next-auth";
import { getToken } from "next-auth/jwt";
import type { OIDCConfig } from "next-auth/providers";
import { publicUrl } from "@/lib/core/settings";
import { checkedFetch } from "./checked-fetch";
import type { ProviderMetadata } from "./discovery";
import { SignInError, type SignInFailure } from "./failure";
import type { SignInSettings } from "./settings";

export const providerId = "oidc";
export const signInPath = "/sign-in";
const longestSessionSeconds = 12 * 60 * 60;

/** What sign-in needs from the rest of the portal, for one request. */
export type Portal = {
  cookieSecret: string;
  openSession(person: { subject: string; name: string }): Promise<string>;
  closeSession(sessionId: string): Promise<unknown>;
  recordFailure(failure: SignInFailure, detail: string): Promise<unknown>;
};

/** Browsers share cookies between a host's ports, so the port is part of the name. */
function cookieName(purpose: string): string {
  const { protocol, port } = new URL(publicUrl());
  return `${protocol === "https:" ? "__Host-" : ""}annona${port && `-${port}`}.${purpose}`;
}

export async function sessionIdFrom(headers: Headers, cookieSecret: string): Promise<string | null> {
  // Only the cookie is passed on, because next-auth would also take a session from an Authorization header.
  const req = { headers: { cookie: headers.get("cookie") ?? "" } };
  const token = await getToken({ req, secret: cookieSecret, cookieName: cookieName("session") });
  return typeof token?.sessionId === "string" ? token.sessionId : null;
}

function nameIn(profile: Profile): string | undefined {
  const fullName = [profile.given_name, profile.family_name].filter(Boolean).join(" ");
  return [profile.name, fullName, profile.preferred_username].find(
    (name): name is string => typeof name === "string" && name.trim() !== "",
  );
}

export function oidcProvider(settings: SignInSettings, metadata: ProviderMetadata): OIDCConfig<Profile> {
  const { scope, acrValues, secret } = settings;
  return {
    id: providerId,
    name: "OpenID Connect",
    type: "oidc",
    issuer: settings.issuer,
    clientId: settings.clientId,
    clientSecret: secret?.value,
    // Without a secret, checkedFetch adds the private_key_jwt assertion.
    client: { token_endpoint_auth_method: secret?.method ?? "none" },
    // Always asking again keeps the provider's own session from undoing a sign-out or an idle time-out.
    authorization: { params: { scope, prompt: "login", ...(acrValues.length && { acr_values: acrValues.join(" ") }) } },
    checks: metadata.code_challenge_methods_supported?.includes("S256")
      ? ["pkce", "state", "nonce"]
      : ["state", "nonce"],
    idToken: false,
    profile: (profile) => ({ id: profile.sub ?? undefined }),
    [customFetch]: checkedFetch(settings, metadata),
  };
}

export function authConfig(
  portal: Portal,
  providers: NextAuthConfig["providers"],
  onError: (error: Error) => void,
): NextAuthConfig {
  // next-auth takes its own address only from here, and would otherwise believe the Host header.
  process.env.AUTH_URL = new URL(publicUrl()).origin;
  return {
    providers,
    secret: portal.cookieSecret,
    trustHost: true,
    basePath: "/api/auth",
    pages: { signIn: signInPath, error: signInPath },
    session: { strategy: "jwt", maxAge: longestSessionSeconds },
    useSecureCookies: publicUrl().startsWith("https:"),
    cookies: {
      sessionToken: { name: cookieName("session") },
      callbackUrl: { name: cookieName("return") },
      csrfToken: { name: cookieName("csrf") },
      pkceCodeVerifier: { name: cookieName("pkce") },
      state: { name: cookieName("state") },
      nonce: { name: cookieName("nonce") },
    },
    logger: { error: onError },
    callbacks: {
      async jwt({ token, profile }) {
        if (!profile?.sub) return token;
        const person = { subject: profile.sub, name: nameIn(profile) ?? profile.sub };
        const sessionId = await portal.openSession(person).catch((error: Error) => {
          throw new SignInError("portal_unavailable", `No session could be opened: ${error.name}`);
        });
        return { sessionId };
      },
    },
    events: {
      async signOut(message) {
        const sessionId = "token" in message ? message.token?.sessionId : undefined;
        if (typeof sessionId === "string") await portal.closeSession(sessionId);
      },
    },
  };
}
