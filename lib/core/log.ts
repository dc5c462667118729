import { AsyncLocalStorage } from "node:async_hooks";
import { pino, type Logger } from "pino";
import { postgresError } from "@/db/client";

// Shared between the server and the bundles that Next loads into it.
const shared = globalThis as { annonaRequestIds?: AsyncLocalStorage<string> };
const requestIds = (shared.annonaRequestIds ??= new AsyncLocalStorage<string>());

export function withRequestId<T>(requestId: string, work: () => T): T {
  return requestIds.run(requestId, work);
}

export function currentRequestId(): string | undefined {
  return requestIds.getStore();
}

/** Hides anything long enough to be an account, phone or voucher number, keeping its last three digits. */
export function withoutNumbers(text: string): string {
  return text.replace(/\d(?:[ .-]?\d){5,}/g, (digits) => `•••${digits.replace(/\D/g, "").slice(-3)}`);
}

/** PostgreSQL quotes the value that it could not take, in errors of class 22. */
function withoutValue(message: string, code: string | undefined): string {
  return code?.startsWith("22") ? message.replace(/".*"/s, '"•••"') : message;
}

/** An error without the statement, parameters and row that database errors carry. */
export function describeError(error: unknown): { type: string; message: string; code?: string; stack?: string } {
  if (!(error instanceof Error)) return { type: typeof error, message: withoutNumbers(String(error)) };
  const database = postgresError(error);
  const inner = database ?? (error.message.startsWith("Failed query") ? error.cause : error);
  return {
    type: database?.name ?? error.name,
    message: inner instanceof Error ? withoutNumbers(withoutValue(inner.message, database?.code)) : "A query failed",
    code: database?.code,
    stack: error.stack
      ?.replace(error.message, "")
      .split("\n")
      .filter((line) => line.startsWith("    at "))
      .join("\n"),
  };
}

export const log: Logger = pino({
  level: process.env.ANNONA_LOG_LEVEL ?? "info",
  timestamp: pino.stdTimeFunctions.isoTime,
  formatters: { level: (level) => ({ level }) },
  mixin: () => ({ requestId: currentRequestId() }),
  serializers: { err: describeError, error: describeError },
  hooks: {
    // Given an error and no message, pino would copy the error's own message, parameters and all.
    logMethod(args, method) {
      if (args.length === 1 && typeof args[0] === "object") method.call(this, args[0], "");
      else method.apply(this, args);
    },
  },
});
