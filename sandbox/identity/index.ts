import { generateKeyPair } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { loopback } from "../machine";
import { choicePage, problemPage, type DemoPerson } from "./pages";
import { assurance, clientId, clientKeyId, createProvider, sessionCookie } from "./provider";

export type { DemoPerson };

export type IdentityProvider = {
  url: string;
  /** The environment variables that point a portal at this provider. */
  settings: Record<string, string>;
  stop(): Promise<void>;
};

const stranger: DemoPerson = { subject: "someone-with-no-role", name: "Someone with no role", roles: [] };

function show(response: ServerResponse, status: number, html: string): void {
  response.writeHead(status, { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" }).end(html);
}

/** Starts an OpenID Connect provider on loopback that signs anyone in as one of `people`, with one click. */
export async function startIdentityProvider(options: {
  portalUrl: string;
  people(): Promise<DemoPerson[]>;
}): Promise<IdentityProvider> {
  const { portalUrl } = options;
  const everyone = async (): Promise<DemoPerson[]> => [...(await options.people()), stranger];
  const findPerson = async (subject: string | null): Promise<DemoPerson | undefined> =>
    (await everyone()).find((person) => person.subject === subject);

  const newKeyPair = () => promisify(generateKeyPair)("rsa", { modulusLength: 2048 });
  const [own, client] = await Promise.all([newKeyPair(), newKeyPair()]);
  const server = createServer().listen(0, loopback);
  await once(server, "listening");
  const issuer = `http://${loopback}:${(server.address() as AddressInfo).port}`;
  const keys = { signingKey: own.privateKey, clientPublicKey: client.publicKey };
  const provider = await createProvider({ issuer, portalUrl, findPerson, ...keys });
  const serveProtocol = provider.callback();

  async function choose(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { params } = await provider.interactionDetails(request, response);
    if (request.method !== "POST") return show(response, 200, choicePage(await everyone()));

    const person = await findPerson(new URLSearchParams(await text(request)).get("subject"));
    if (!person) return show(response, 400, problemPage("That person is no longer on the list.", portalUrl));
    const grant = new provider.Grant({ accountId: person.subject, clientId });
    grant.addOIDCScope(String(params.scope));
    await provider.interactionFinished(request, response, {
      login: { accountId: person.subject, acr: assurance, remember: false },
      consent: { grantId: await grant.save() },
    });
  }

  server.on("request", (request, response) => {
    // Nobody is remembered, so that every sign-in offers the choice again.
    const cookies = request.headers.cookie?.split("; ") ?? [];
    request.headers.cookie = cookies.filter((cookie) => !cookie.startsWith(sessionCookie)).join("; ");
    if (!request.url?.startsWith("/choose/")) return void serveProtocol(request, response);
    choose(request, response).catch((error: Error) => {
      if (error.name === "SessionNotFound") show(response, 400, problemPage("It was used or has expired.", portalUrl));
      else show(response, 500, problemPage("The list of people could not be read.", portalUrl));
    });
  });

  return {
    url: issuer,
    settings: {
      ANNONA_OIDC_ISSUER: issuer,
      ANNONA_OIDC_CLIENT_ID: clientId,
      ANNONA_OIDC_KEY_ID: clientKeyId,
      ANNONA_OIDC_PRIVATE_KEY: client.privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
      ANNONA_OIDC_ACR_VALUES: assurance,
    },
    async stop() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
