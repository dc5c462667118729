import { createHash } from "node:crypto";
import { desc, inArray, sql } from "drizzle-orm";
import { only, query, transact, type Executor } from "@/db/client";
import { auditRows, seals } from "@/db/schema/audit";
import { ledgerPostings } from "@/db/schema/ledger";
import { signatureOf } from "../keys";
import { postingText } from "../ledger/post";
import { auditRowText } from "./write";

export type Seal = typeof seals.$inferSelect;

const rowsPerSeal = 5000;

/** Hashes the rows that a seal names, as they stand now, onto the hash of the seal before. */
export async function sealHash(
  executor: Executor,
  seal: Omit<Seal, "hash" | "signature">,
  previousHash: string,
): Promise<string> {
  const audited = await executor
    .select()
    .from(auditRows)
    .where(inArray(auditRows.id, seal.auditRowIds))
    .orderBy(auditRows.id);
  const posted = await executor
    .select()
    .from(ledgerPostings)
    .where(inArray(ledgerPostings.id, seal.postingIds))
    .orderBy(ledgerPostings.id);
  const header = JSON.stringify(["seal", seal.number, seal.at, previousHash, seal.auditRowIds, seal.postingIds]);
  return createHash("sha256")
    .update([header, ...audited.map(auditRowText), ...posted.map(postingText)].join("\n"))
    .digest("hex");
}

/** Makes the next seal, if rows are waiting. Returns how many it took. */
function sealSome(): Promise<number> {
  return transact(async (tx) => {
    const lock = only(
      await query<{ ours: boolean }>(tx, sql`select pg_try_advisory_xact_lock(hashtext('annona seal')) as ours`),
    );
    if (!lock.ours) return 0;
    const taken = await query<{ kind: string; id: string }>(
      tx,
      sql`delete from unsealed where (kind, row_id) in (select kind, row_id from unsealed limit ${rowsPerSeal})
          returning kind, row_id as id`,
    );
    if (taken.length === 0) return 0;
    const idsOf = (table: string): number[] =>
      taken.flatMap(({ kind, id }) => (kind === table ? Number(id) : [])).sort((a, b) => a - b);
    const [previous] = await tx.select().from(seals).orderBy(desc(seals.number)).limit(1);
    const seal = {
      number: (previous?.number ?? 0) + 1,
      at: new Date(),
      auditRowIds: idsOf("audit_rows"),
      postingIds: idsOf("ledger_postings"),
    };
    const hash = await sealHash(tx, seal, previous?.hash ?? "");
    await tx.insert(seals).values({ ...seal, hash, signature: signatureOf(hash) });
    return taken.length;
  });
}

export async function sealNewRows(): Promise<void> {
  while ((await sealSome()) === rowsPerSeal);
}
