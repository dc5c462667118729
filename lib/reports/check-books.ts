import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { historyOf } from "@/lib/core/audit/queries";
import { auditRowText } from "@/lib/core/audit/write";
import { tagMatches } from "@/lib/core/keys";
import { fail, ok, type Result } from "@/lib/core/result";
import { refuse, runOnce, type Call } from "@/lib/core/run-once";
import { verifyBooks, type Verification } from "@/lib/core/verify";

const subject = { kind: "books", reference: "books" };

/** Verifies the books for an auditor, and puts what it found in the trail. */
export async function checkBooks(actor: Actor): Promise<Result<Verification>> {
  const call: Call = { actor, action: "books.verify", subject };
  if (!can(actor, "audit.read")) return refuse(call, fail("forbidden"));
  // Outside `runOnce`, which would hold a second connection idle for as long as this takes.
  const found = await verifyBooks();
  return runOnce(call, async (_tx, trail) => {
    trail.change = { ...found };
    return ok(found);
  });
}

export type BooksCheck = Verification & { at: Date; by: string };

export async function lastBooksCheck(actor: Actor): Promise<Result<BooksCheck | undefined>> {
  if (!can(actor, "audit.read")) return fail("forbidden");
  // A row that was tampered with must not be able to say that all is well.
  const row = (await historyOf(subject)).at(-1);
  if (!row?.change || !tagMatches(auditRowText(row), row.tag)) return ok(undefined);
  return ok({ ...(JSON.parse(row.change) as Verification), at: row.at, by: row.actorName });
}
