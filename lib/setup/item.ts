import { createHash } from "node:crypto";
import { eq } from "drizzle-orm";
import type { Tx } from "@/db/client";
import type { organisations, programmes } from "@/db/schema/programmes";
import type { providers } from "@/db/schema/providers";
import { invalid, ok, type Result } from "@/lib/core/result";

/** What saving one entry of a set-up file did, in a form that is safe to audit. */
export interface Saved {
  /** Its code, or a person's subject. */
  key: string;
  before: object | undefined;
  after: object;
}

/** Creates or updates one entry. A setting that is left out keeps its value; null clears it. */
export type Put = (tx: Tx, input: unknown) => Promise<Result<Saved>>;

/** Changes whenever the entry does. An entry holds no secret, so this gives none away. */
export function versionOf(entry: object): string {
  return createHash("sha256").update(JSON.stringify(entry)).digest("base64url");
}

export async function idByCode(
  tx: Tx,
  table: typeof organisations | typeof programmes | typeof providers,
  field: string,
  code: string,
): Promise<Result<number>> {
  const [row] = await tx.select({ id: table.id }).from(table).where(eq(table.code, code));
  return row ? ok(row.id) : invalid(field, "code_unknown", { code });
}
