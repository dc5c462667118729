import NextAuth, { type NextAuthResult } from "next-auth";
import type { NextRequest } from "next/server";
import { publicUrl } from "@/lib/core/settings";
import { authConfig, oidcProvider, providerId, signInPath, type Portal } from "./auth-config";
import { discover } from "./discovery";
import { explainFailure } from "./failure";
import { signInSettings } from "./settings";

/** Runs one step of a sign-in. If it fails, the failure is recorded and the page that explains it is given instead. */
async function attempt<T>(
  portal: Portal,
  step: (auth: NextAuthResult) => Promise<T>,
): Promise<{ value: T } | { failurePage: string }> {
  const settings = signInSettings();
  // next-auth reports most failures only to its logger.
  const errors: unknown[] = [];
  try {
    const provider = oidcProvider(settings, await discover(settings.issuer));
    const value = await step(NextAuth(authConfig(portal, [provider], (error) => errors.push(error))));
    if (errors.length === 0) return { value };
  } catch (error) {
    errors.push(error);
  }
  const { failure, detail } = explainFailure(errors[0]);
  await portal.recordFailure(failure, detail);
  return { failurePage: `${publicUrl()}${signInPath}?error=${failure}` };
}

/** For what must work while the identity provider is down. A failure is thrown once the step is over. */
async function locally<T>(portal: Portal, step: (auth: NextAuthResult) => Promise<T>): Promise<T> {
  const errors: Error[] = [];
  const value = await step(NextAuth(authConfig(portal, [], (error) => errors.push(error))));
  const unclosed = errors.find((error) => "type" in error && error.type === "SignOutError");
  if (unclosed) throw unclosed;
  return value;
}

/** Answers a request under /api/auth. */
export async function handleAuthRequest(portal: Portal, request: NextRequest): Promise<Response> {
  const handle = (auth: NextAuthResult): Promise<Response> => auth.handlers.GET(request);
  const path = request.nextUrl.pathname.replace("/api/auth/", "");
  if (path === "csrf" || (path === "signout" && request.method === "POST")) return locally(portal, handle);
  if (path !== `signin/${providerId}` && path !== `callback/${providerId}`) return new Response(null, { status: 404 });
  const result = await attempt(portal, handle);
  return "value" in result ? result.value : Response.redirect(result.failurePage, 303);
}

/** From a server action: sets the sign-in cookies, and gives the address to send the browser to. */
export async function beginSignIn(portal: Portal, redirectTo: string): Promise<string> {
  const result = await attempt<string>(portal, (auth) => auth.signIn(providerId, { redirect: false, redirectTo }));
  return "value" in result ? result.value : result.failurePage;
}

/** From a server action: closes the session and clears its cookie. */
export async function endSession(portal: Portal): Promise<void> {
  await locally(portal, (auth) => auth.signOut({ redirect: false, redirectTo: signInPath }));
}

/** Where the identity provider ends its own session, if it is up and has such a page. */
export async function providerSignOutUrl(): Promise<string | null> {
  const { issuer, clientId } = signInSettings();
  const metadata = await discover(issuer).catch(() => null);
  if (!metadata?.end_session_endpoint) return null;
  const url = new URL(metadata.end_session_endpoint);
  url.searchParams.set("client_id", clientId);
  url.searchParams.set("post_logout_redirect_uri", publicUrl() + signInPath);
  return url.href;
}
