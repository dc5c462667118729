/** Why a sign-in failed. It goes to the audit trail, and to the sign-in page as `?error=`. */
export type SignInFailure =
  /** The identity provider could not be reached, or answered with a fault of its own. */
  | "provider_unavailable"
  /** The person cancelled, or the identity provider turned them or the portal down. */
  | "provider_refused"
  /** The identity provider's answer failed one of our checks. */
  | "not_verified"
  /** The sign-in took too long, or began in another browser. */
  | "expired"
  /** The person was identified, but no session could be opened. */
  | "portal_unavailable";

export class SignInError extends Error {
  constructor(
    readonly failure: SignInFailure,
    message: string,
  ) {
    super(message);
  }
}

/** Finds the cause under the layers that next-auth wraps around it. The detail is for the operator's log. */
export function explainFailure(error: unknown): { failure: SignInFailure; detail: string } {
  if (error instanceof SignInError) return { failure: error.failure, detail: error.message };
  const { type, cause, message } = error as { type?: string; cause?: { err?: unknown }; message?: string };
  if (type === "InvalidCheck") return { failure: "expired", detail: "A sign-in cookie is missing or has expired" };
  if (type === "OAuthCallbackError") return { failure: "provider_refused", detail: "The provider returned an error" };
  return cause?.err ? explainFailure(cause.err) : { failure: "not_verified", detail: message ?? "Unknown" };
}
