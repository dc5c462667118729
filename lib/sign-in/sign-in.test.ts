import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { CompactEncrypt, SignJWT, UnsecuredJWT } from "jose";
import { NextRequest } from "next/server";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { startIdentityProvider } from "@/sandbox/identity";
import { sessionIdFrom, type Portal } from "./auth-config";
import { handleAuthRequest, providerSignOutUrl } from "./flow";
import { signInSettings } from "./settings";

const portalUrl = "https://portal.example";
const newKeys = () => generateKeyPairSync("rsa", { modulusLength: 2048 });
const [providerKeys, clientKeys, strangerKeys] = [newKeys(), newKeys(), newKeys()];
const clientPem = clientKeys.privateKey.export({ type: "pkcs8", format: "pem" }).toString();

let opened: unknown[], closed: string[], failures: string[];
const portal: Portal = {
  cookieSecret: "a secret for this test alone",
  openSession: async (person) => `session-${opened.push(person)}`,
  closeSession: async (id) => closed.push(id),
  recordFailure: async (failure, detail) => failures.push(`${failure}: ${detail}`),
};

function configure(settings: Record<string, string>) {
  for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
}

beforeEach(() => {
  [opened, closed, failures] = [[], [], []];
  configure({ ANNONA_URL: portalUrl, ANNONA_SANDBOX: "1", ANNONA_OIDC_CLIENT_ID: "annona" });
});
afterEach(() => vi.unstubAllEnvs());

/** Keeps cookies and follows redirects until it reaches a page. */
function newBrowser() {
  const jar = new Map<string, string>();
  const headers = () => new Headers({ cookie: [...jar].map((pair) => pair.join("=")).join("; ") });
  async function visit(url: string, form?: Record<string, string>): Promise<{ url: string; body: string }> {
    const isPortal = url.startsWith(portalUrl);
    if (isPortal && !url.includes("/api/auth/")) return { url, body: "" };
    const init = { headers: headers(), ...(form && { method: "POST", body: new URLSearchParams(form) }) };
    const response = await (isPortal
      ? handleAuthRequest(portal, new NextRequest(url, init))
      : fetch(url, { ...init, redirect: "manual" }));
    for (const [, name, value] of response.headers.getSetCookie().map((line) => /^(.*?)=([^;]*)/.exec(line)!)) {
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    const next = response.headers.get("location");
    return next ? visit(new URL(next, url).href) : { url, body: await response.text() };
  }
  async function post(action: string) {
    const { csrfToken } = JSON.parse((await visit(`${portalUrl}/api/auth/csrf`)).body);
    return visit(`${portalUrl}/api/auth/${action}`, { csrfToken, callbackUrl: "/home" });
  }
  return {
    jar,
    visit,
    signIn: () => post("signin/oidc"),
    signOut: () => post("signout"),
    sessionId: () => sessionIdFrom(headers(), portal.cookieSecret),
  };
}

type Behaviour = {
  idTokenKey?: typeof providerKeys | "none";
  idTokenClaims?: object;
  userinfoKey?: typeof providerKeys;
  userinfoClaims?: object;
  userinfo?: "encrypted" | "signed" | "plain";
  metadata?: object;
  tokenStatus?: number;
  cancelled?: boolean;
};

/** A provider that signs anyone in at once, without PKCE, and misbehaves as it is told. */
async function startProvider(behaviour: Behaviour = {}) {
  const seen = { nonce: "", prompt: "", authorization: "", form: new URLSearchParams() };
  const claims = (more?: object) => ({ iss: issuer, aud: "annona", sub: "payer-1", ...more });
  const sign = (payload: object, keys = providerKeys) =>
    new SignJWT({ ...payload }).setProtectedHeader({ alg: "RS256", kid: "1" }).sign(keys.privateKey);

  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url!, issuer);
    const json = (body: object) => response.setHeader("content-type", "application/json").end(JSON.stringify(body));
    if (pathname === "/authorize") {
      Object.assign(seen, { nonce: searchParams.get("nonce"), prompt: searchParams.get("prompt") });
      const outcome = behaviour.cancelled ? "error=access_denied" : "code=1";
      const location = `${searchParams.get("redirect_uri")}?${outcome}&state=${searchParams.get("state")}`;
      return response.writeHead(302, { location }).end();
    }
    if (pathname === "/token") {
      seen.authorization = request.headers.authorization ?? "";
      seen.form = new URLSearchParams(await text(request));
      response.statusCode = behaviour.tokenStatus ?? 200;
      const iat = Math.floor(Date.now() / 1000);
      const payload = claims({ nonce: seen.nonce, iat, exp: iat + 300, ...behaviour.idTokenClaims });
      const key = behaviour.idTokenKey;
      const id_token = key === "none" ? new UnsecuredJWT(payload).encode() : await sign(payload, key);
      return json({ id_token, access_token: "opaque", token_type: "Bearer" });
    }
    if (pathname === "/userinfo") {
      const payload = claims({ given_name: "Sample", family_name: "Payer", ...behaviour.userinfoClaims });
      if (behaviour.userinfo === "plain") return json(payload);
      const signed = await sign(payload, behaviour.userinfoKey);
      const wrapper = new CompactEncrypt(Buffer.from(signed)).setProtectedHeader({
        alg: "RSA-OAEP-256",
        enc: "A256GCM",
      });
      response.setHeader("content-type", "application/jwt");
      return response.end(behaviour.userinfo === "signed" ? signed : await wrapper.encrypt(clientKeys.publicKey));
    }
    if (pathname === "/keys") {
      return json({ keys: [{ ...providerKeys.publicKey.export({ format: "jwk" }), kid: "1" }] });
    }
    json({
      issuer,
      authorization_endpoint: `${issuer}/authorize`,
      token_endpoint: `${issuer}/token`,
      userinfo_endpoint: `${issuer}/userinfo`,
      jwks_uri: `${issuer}/keys`,
      ...behaviour.metadata,
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  configure({ ANNONA_OIDC_ISSUER: issuer, ANNONA_OIDC_PRIVATE_KEY: clientPem });
  return { seen, stop };
}

async function expectSignedIn() {
  const browser = newBrowser();
  expect([(await browser.signIn()).url, failures]).toEqual([`${portalUrl}/home`, []]);
  expect(opened).toEqual([{ subject: "payer-1", name: "Sample Payer" }]);
  expect(await browser.sessionId()).toBe("session-1");
  return browser;
}

async function expectRefused(failure: string, detail: string) {
  const browser = newBrowser();
  expect((await browser.signIn()).url).toBe(`${portalUrl}/sign-in?error=${failure}`);
  expect(failures).toEqual([expect.stringMatching(`^${failure}: .*${detail}`)]);
  expect([opened, await browser.sessionId()]).toEqual([[], null]);
}

test("signs in at the demo provider, signs out, and offers the choice again", async () => {
  const people = async () => [{ subject: "payer-1", name: "Sample <Payer>", roles: ["Payer"] }];
  const demo = await startIdentityProvider({ portalUrl, people });
  onTestFinished(demo.stop);
  configure(demo.settings);
  const browser = newBrowser();

  const choice = await browser.signIn();
  expect(choice.body).toContain("Sample &#60;Payer&#62;");
  expect((await browser.visit(choice.url, { subject: "payer-1" })).url).toBe(`${portalUrl}/home`);
  expect(await browser.sessionId()).toBe("session-1");

  await browser.signOut();
  expect([closed, await browser.sessionId()]).toEqual([["session-1"], null]);
  await browser.visit((await browser.signIn()).url, { subject: "someone-with-no-role" });
  expect(opened).toEqual([
    { subject: "payer-1", name: "Sample <Payer>" },
    { subject: "someone-with-no-role", name: "Someone with no role" },
  ]);
});

test("signs in at a provider without PKCE, and makes it ask who the person is", async () => {
  const { seen } = await startProvider();
  const browser = await expectSignedIn();
  expect([seen.prompt, seen.form.has("code_verifier")]).toEqual(["login", false]);
  expect([...browser.jar.keys()]).toContain("__Host-annona.session");
});

test.each(["plain", "signed"] as const)(
  "signs in with a client secret and %s userinfo, as Keycloak has",
  async (userinfo) => {
    const { seen } = await startProvider({ userinfo, metadata: { code_challenge_methods_supported: ["S256"] } });
    configure({ ANNONA_OIDC_PRIVATE_KEY: "", ANNONA_OIDC_CLIENT_SECRET: "secret", ANNONA_OIDC_USERINFO: userinfo });
    await expectSignedIn();
    expect(seen.authorization).toBe(`Basic ${btoa("annona:secret")}`);
    expect([seen.form.has("code_verifier"), seen.form.has("client_assertion")]).toEqual([true, false]);
  },
);

test.each<[string, Behaviour, string]>([
  ["an ID token signed by a stranger", { idTokenKey: strangerKeys }, "ID token: signature"],
  ["an unsigned ID token", { idTokenKey: "none" }, "ID token: .*alg"],
  ["an ID token for another client", { idTokenClaims: { aud: "other" } }, "aud"],
  ["an expired ID token", { idTokenClaims: { exp: 1 } }, "exp"],
  ["an ID token from another sign-in", { idTokenClaims: { nonce: "other" } }, "nonce"],
  ["an ID token for another access token", { idTokenClaims: { at_hash: "other" } }, "at_hash"],
  ["userinfo signed by a stranger", { userinfoKey: strangerKeys }, "Userinfo: signature"],
  ["userinfo about someone else", { userinfoClaims: { sub: "admin-1" } }, "sub"],
  ["userinfo that should have been encrypted", { userinfo: "plain" }, "not encrypted"],
  ["a provider under another name", { metadata: { issuer: "https://other.example" } }, "calls itself"],
])("refuses %s", async (_name, behaviour, detail) => {
  await startProvider(behaviour);
  await expectRefused("not_verified", detail);
});

test("refuses a weaker way of signing in than the one required", async () => {
  await startProvider({ idTokenClaims: { acr: "idbb:acr:static-code" } });
  configure({ ANNONA_OIDC_ACR_VALUES: "idbb:acr:biometrics" });
  await expectRefused("not_verified", "acr");
});

test("says that the provider is unavailable when it is down, and still signs people out", async () => {
  const provider = await startProvider();
  const browser = await expectSignedIn();
  provider.stop();
  await browser.signOut();
  expect([closed, await providerSignOutUrl()]).toEqual([["session-1"], null]);
  opened = [];
  await expectRefused("provider_unavailable", "openid-configuration");
});

test.each<[Behaviour, string, string]>([
  [{ tokenStatus: 503 }, "provider_unavailable", "503"],
  [{ tokenStatus: 400 }, "provider_refused", "400"],
  [{ cancelled: true }, "provider_refused", ""],
])("reports a provider that behaves as %j as %s", async (behaviour, failure, detail) => {
  await startProvider(behaviour);
  await expectRefused(failure, detail);
});

test("refuses a return from the provider that this browser did not begin", async () => {
  await startProvider();
  const { url } = await newBrowser().visit(`${portalUrl}/api/auth/callback/oidc?code=1&state=1`);
  expect([url, opened]).toEqual([`${portalUrl}/sign-in?error=expired`, []]);
});

test("ends the provider's session too, where it offers that", async () => {
  await startProvider({ metadata: { end_session_endpoint: "https://id.example/logout" } });
  expect(await providerSignOutUrl()).toBe(
    "https://id.example/logout?client_id=annona&post_logout_redirect_uri=https%3A%2F%2Fportal.example%2Fsign-in",
  );
});

test.each([
  [{ ANNONA_SANDBOX: "", ANNONA_OIDC_ISSUER: "http://id.example" }, "must be an https address"],
  [{ ANNONA_OIDC_PRIVATE_KEY: "" }, "Set ANNONA_OIDC_PRIVATE_KEY, or else"],
  [{ ANNONA_OIDC_PRIVATE_KEY: "not a key" }, "must be an RSA private key"],
  [{ ANNONA_OIDC_SCOPE: "profile" }, "must include openid"],
])("names the fault in the settings %j", (settings, fault) => {
  configure({ ANNONA_OIDC_ISSUER: "https://id.example", ANNONA_OIDC_PRIVATE_KEY: clientPem, ...settings });
  expect(signInSettings).toThrow(fault);
});
