import { headers } from "next/headers";
import { redirect } from "next/navigation";
import type { NextRequest } from "next/server";
import { originOf } from "@/lib/core/access/origin";
import { cookieSecret } from "@/lib/core/keys";
import { log } from "@/lib/core/log";
import { closeSession, openSession, recordFailedSignIn } from "@/lib/people/sessions";
import { sessionIdFrom, signInPath, type Portal, type providerId } from "@/lib/sign-in/auth-config";
import { beginSignIn, endSession, handleAuthRequest, providerSignOutUrl } from "@/lib/sign-in/flow";

function portalFor(requestHeaders: Headers): Portal {
  const origin = originOf(requestHeaders, "portal");
  return {
    cookieSecret: cookieSecret(),
    openSession: (person) => openSession(person, origin),
    closeSession: (sessionId) => closeSession(sessionId, origin),
    async recordFailure(failure, detail) {
      log.warn({ failure, detail }, "sign-in failed");
      // The person should see why sign-in failed even while the database is down.
      await recordFailedSignIn(failure, origin).catch((err: unknown) =>
        log.error({ err }, "failed sign-in not audited"),
      );
    },
  };
}

function handle(request: NextRequest): Promise<Response> {
  return handleAuthRequest(portalFor(request.headers), request);
}

export const handlers = { GET: handle, POST: handle };

/** For a server action. A failure leads to `/sign-in?error=` and a `SignInFailure`. */
export async function signIn(_provider?: typeof providerId, options: { redirectTo?: string } = {}): Promise<never> {
  redirect(await beginSignIn(portalFor(await headers()), options.redirectTo ?? "/"));
}

/** For a server action. */
export async function signOut(options: { redirectTo?: string } = {}): Promise<never> {
  await endSession(portalFor(await headers()));
  redirect((await providerSignOutUrl()) ?? options.redirectTo ?? signInPath);
}

/** The id in the session cookie. Whether that session is still open is for the database to say. */
export async function currentSessionId(): Promise<string | null> {
  return sessionIdFrom(await headers(), cookieSecret());
}
