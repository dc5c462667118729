import type { Role } from "@/db/schema/people";
import { currentRequestId } from "../log";
import type { Origin } from "./origin";

export interface Grant {
  /** `client` is another system, acting for the programmes listed. */
  role: Role | "client";
  organisationId: number | null;
  providerId: number | null;
  programmeIds?: number[];
}

export interface Actor {
  kind: "person" | "client" | "system";
  /** Unique among actors, such as `person:3`. */
  key: string;
  name: string;
  /** The person who answers for what this actor does: themselves, or whoever issued a client's token. */
  personId: number | null;
  clientId: number | null;
  grants: Grant[];
  origin: Origin;
}

/** An operator's command, or the worker. It may set things up, but holds no role that moves money. */
export function systemActor(name: string): Actor {
  return {
    kind: "system",
    key: `system:${name}`,
    name,
    personId: null,
    clientId: null,
    grants: [{ role: "admin", organisationId: null, providerId: null }],
    origin: { via: name === "worker" ? "worker" : "command", address: null, requestId: currentRequestId() ?? null },
  };
}
