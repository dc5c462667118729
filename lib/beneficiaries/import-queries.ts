import { desc, eq } from "drizzle-orm";
import { db } from "@/db/client";
import { beneficiaryImports } from "@/db/schema/beneficiaries";
import { programmes } from "@/db/schema/programmes";
import type { Actor } from "@/lib/core/access/actor";
import { programmeScope, type Permission } from "@/lib/core/access/permissions";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { searchable } from "@/lib/core/parse";
import { ok, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { guard, type Programme } from "@/lib/programmes/find-programme";

export type ImportView = typeof beneficiaryImports.$inferSelect & { programme: Programme };

const withProgramme = { upload: beneficiaryImports, programme: programmes };
const ofItsProgramme = eq(programmes.id, beneficiaryImports.programmeId);

export async function findImport(actor: Actor, reference: string, permission: Permission): Promise<Result<ImportView>> {
  const [found] = await db()
    .select(withProgramme)
    .from(beneficiaryImports)
    .innerJoin(programmes, ofItsProgramme)
    .where(eq(beneficiaryImports.reference, searchable(reference)));
  const allowed = guard(actor, permission, found, "import_not_found");
  return allowed.ok ? ok({ ...allowed.value.upload, programme: allowed.value.programme }) : allowed;
}

export async function getImport(actor: Actor, reference: string): Promise<Result<ImportView>> {
  const found = await findImport(actor, reference, "beneficiary.read");
  return auditedRead(actor, { kind: "import", reference: searchable(reference) }, found);
}

export async function listImports(actor: Actor, page = 1): Promise<Page<ImportView>> {
  const rows = await db()
    .select(withProgramme)
    .from(beneficiaryImports)
    .innerJoin(programmes, ofItsProgramme)
    .where(programmeScope(actor, "beneficiary.read"))
    .orderBy(desc(beneficiaryImports.id))
    .limit(pageSize + 1)
    .offset((page - 1) * pageSize);
  return pageOf(rows.map(({ upload, programme }) => ({ ...upload, programme })));
}

/** Differs whenever an import's page would. */
export function progressOf({ status, rowsRead }: ImportView): string {
  return `${status}:${rowsRead}`;
}
