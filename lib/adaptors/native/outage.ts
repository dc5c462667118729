/** The socket's codes, the driver's, and PostgreSQL's for a broken link, a shut-down or no free connection. */
const unreachable =
  /^(E(CONN(REFUSED|RESET)|TIMEDOUT|PIPE|NOTFOUND|AI_AGAIN|(HOST|NET)UNREACH)|CONNECT(_TIMEOUT|ION_\w+)|0800\d|57P0[123]|53300)$/;

/** A request talks to nothing but the database, so any failed connection is to it. */
export function isDatabaseOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return ("code" in error && unreachable.test(String(error.code))) || isDatabaseOutage(error.cause);
}
