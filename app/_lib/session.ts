import { headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { cache } from "react";
import type { Actor } from "@/lib/core/access/actor";
import { originOf } from "@/lib/core/access/origin";
import { can, type Permission } from "@/lib/core/access/permissions";
import { errorStatuses } from "@/lib/core/errors";
import { fail, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { actorForSession } from "@/lib/people/sessions";
import { wireFeatures } from "@/lib/wiring";
import { currentSessionId } from "./auth";

wireFeatures();

/** `active` is false for background polling, which must not put off the idle time-out. */
export async function signedInActor(active = true): Promise<Actor | undefined> {
  const sessionId = await currentSessionId();
  return sessionId ? actorForSession(sessionId, originOf(await headers(), "portal"), active) : undefined;
}

/** Every page and server action starts with this. The layout's call is not enough: it does not run on each request. */
export const requireActor = cache(async (): Promise<Actor> => {
  const actor = await signedInActor();
  if (actor) return actor;
  const next = (await headers()).get("x-annona-path") ?? "/";
  const query = new URLSearchParams({
    ...(next !== "/" && { next }),
    ...((await currentSessionId()) && { ended: "1" }),
  });
  redirect(query.size > 0 ? `/sign-in?${query}` : "/sign-in");
});

/** The record, or the page that says why not. */
export function shown<T>(result: Result<T>): T {
  if (result.ok) return result.value;
  if (errorStatuses[result.code] === 403) redirect("/no-access");
  notFound();
}

/** For a page that is about no one record. */
export async function requirePermission(permission: Permission): Promise<Actor> {
  const actor = await requireActor();
  if (can(actor, permission)) return actor;
  return shown(await auditedRead<Actor>(actor, { kind: "permission", reference: permission }, fail("forbidden")));
}
