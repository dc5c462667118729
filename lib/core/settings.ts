import { readFileSync } from "node:fs";
import { z } from "zod";

/** A setting that is missing or wrong. Its message is written for the operator, and holds no secret. */
export class SettingsError extends Error {}

/** Reads NAME, or the file that NAME_FILE points at, so that secrets can be mounted. */
function variable(name: string): string | undefined {
  const path = process.env[`${name}_FILE`];
  if (!path) return process.env[name] || undefined;
  try {
    return readFileSync(path, "utf8").trim();
  } catch {
    throw new SettingsError(`${name}_FILE names a file that cannot be read: ${path}`);
  }
}

/** Checks the environment variables that a schema's keys name, and reports every fault at once. */
export function readSettings<Schema extends z.ZodObject>(schema: Schema): z.output<Schema> {
  const values = Object.fromEntries(Object.keys(schema.shape).map((name) => [name, variable(name)]));
  const parsed = schema.safeParse(values, { error: (issue) => (issue.input === undefined ? "not set" : undefined) });
  if (parsed.success) return parsed.data;
  throw new SettingsError(parsed.error.issues.map((issue) => `${issue.path.join(".")}: ${issue.message}`).join("\n"));
}

export function isSandbox(): boolean {
  return process.env.ANNONA_SANDBOX === "1";
}

/** The portal's public address, without a final slash. */
export function publicUrl(): string {
  return readSettings(z.object({ ANNONA_URL: z.url({ protocol: /^https?$/ }) })).ANNONA_URL.replace(/\/$/, "");
}

/** The issuer that people are recorded under. The demo provider's port changes between starts, so it has a fixed name. */
export function peopleIssuer(): string {
  return isSandbox()
    ? "urn:annona:sandbox"
    : readSettings(z.object({ ANNONA_OIDC_ISSUER: z.url() })).ANNONA_OIDC_ISSUER;
}
