import { desc, eq } from "drizzle-orm";
import { db, only } from "@/db/client";
import { fundings, organisations } from "@/db/schema/programmes";
import type { Actor } from "@/lib/core/access/actor";
import { balancesOf, type Balances } from "@/lib/core/ledger/accounts";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { ok, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { findProgramme, programmesWhere, type Programme } from "./find-programme";

export interface ProgrammeView extends Programme {
  organisation: { code: string; name: string };
  balances: Balances;
}

async function viewOf(programme: Programme): Promise<ProgrammeView> {
  const organisation = only(
    await db().select().from(organisations).where(eq(organisations.id, programme.organisationId)),
  );
  return { ...programme, organisation, balances: await balancesOf(db(), programme.id) };
}

export async function getProgramme(actor: Actor, code: string): Promise<Result<ProgrammeView>> {
  const found = await auditedRead(
    actor,
    { kind: "programme", reference: code },
    await findProgramme(db(), actor, code, "programme.read"),
  );
  return found.ok ? ok(await viewOf(found.value)) : found;
}

export async function listProgrammes(actor: Actor): Promise<ProgrammeView[]> {
  return Promise.all((await programmesWhere(actor, "programme.read")).map(viewOf));
}

export async function listFundings(programme: ProgrammeView, page = 1): Promise<Page<typeof fundings.$inferSelect>> {
  const rows = await db()
    .select()
    .from(fundings)
    .where(eq(fundings.programmeId, programme.id))
    .orderBy(desc(fundings.id))
    .limit(pageSize + 1)
    .offset((page - 1) * pageSize);
  return pageOf(rows);
}
