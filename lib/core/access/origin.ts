/** Where a request came from, as the audit trail records it. */
export interface Origin {
  via: "portal" | "api" | "command" | "worker";
  address: string | null;
  requestId: string | null;
}

/** Both headers are set by `annona serve`, which overwrites whatever the caller sent. */
export function originOf(headers: Pick<Headers, "get">, via: Origin["via"]): Origin {
  return { via, address: headers.get("x-annona-address"), requestId: headers.get("x-request-id") };
}
