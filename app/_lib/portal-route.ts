import { getTranslations } from "next-intl/server";
import type { Actor } from "@/lib/core/access/actor";
import { errorStatuses } from "@/lib/core/errors";
import { currentRequestId, log } from "@/lib/core/log";
import { fail, type Refusal, type Result } from "@/lib/core/result";
import { publicUrl } from "@/lib/core/settings";
import type { Download } from "@/lib/core/tables/write-csv";
import { refused, requestKey } from "./forms";
import type { Query } from "./params";
import { requireActor, shown, signedInActor } from "./session";
import { downloadResponse } from "./transfer";

// Routes that the portal's own pages call with the session cookie, for what a server action cannot do.

interface Call<Name extends string> {
  actor: Actor;
  request: Request;
  params: Record<Name, string>;
  query: Query;
  requestKey: string | undefined;
}

type Route<Name extends string> = (
  request: Request,
  context: { params: Promise<Record<Name, string>> },
) => Promise<Response>;

function callOf<Name extends string>(actor: Actor, request: Request, params: Record<Name, string>): Call<Name> {
  const { searchParams } = new URL(request.url);
  const given = [...searchParams].map(([name, value]) => [name, value.trim()] as const).filter(([, value]) => value);
  return { actor, request, params, query: Object.fromEntries(given), requestKey: requestKey(searchParams) };
}

async function refusalResponse(refusal: Refusal): Promise<Response> {
  return Response.json(await refused(refusal), { status: errorStatuses[refusal.code] });
}

function jsonRoute<Name extends string>(
  active: boolean,
  handle: (call: Call<Name>) => Promise<Result<unknown>>,
): Route<Name> {
  return async (request, context) => {
    try {
      // Another site's form can post here with our cookie, but cannot forge this header.
      if (request.method !== "GET" && request.headers.get("origin") !== new URL(publicUrl()).origin) {
        return await refusalResponse(fail("forbidden"));
      }
      const actor = await signedInActor(active);
      if (!actor) return Response.json({ error: (await getTranslations("shell.signIn"))("ended") }, { status: 401 });
      const result = await handle(callOf(actor, request, await context.params));
      return result.ok
        ? Response.json(result.value, { headers: { "cache-control": "no-store" } })
        : await refusalResponse(result);
    } catch (err) {
      log.error({ err }, "A portal route failed");
      return refusalResponse(fail("internal", { reference: currentRequestId() ?? "" }));
    }
  };
}

/** The other end of `FileUpload`. Server actions hold a whole file in memory; this streams it. */
export function uploadRoute<Name extends string = never>(
  handle: (call: Call<Name>) => Promise<Result<{ id: string }>>,
): Route<Name> {
  return jsonRoute(true, handle);
}

/** The other end of `Live`. It answers with anything that changes when the page should. */
export function liveRoute<Name extends string = never>(
  handle: (call: Call<Name>) => Promise<Result<string>>,
): Route<Name> {
  return jsonRoute(false, handle);
}

export function downloadRoute<Name extends string = never>(
  handle: (call: Call<Name>) => Promise<Result<Download>>,
): Route<Name> {
  return async (request, context) => {
    const actor = await requireActor();
    return downloadResponse(shown(await handle(callOf(actor, request, await context.params))));
  };
}
