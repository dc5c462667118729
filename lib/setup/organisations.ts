import { eq } from "drizzle-orm";
import { z } from "zod";
import { organisations } from "@/db/schema/programmes";
import { code, line, parse } from "@/lib/core/parse";
import { ok } from "@/lib/core/result";
import type { Put } from "./item";

const organisationEntry = z.strictObject({ code, name: line(200) });
export type OrganisationEntry = z.output<typeof organisationEntry>;

export function organisationAsEntry({ code, name }: OrganisationEntry): OrganisationEntry {
  return { code, name };
}

export const putOrganisation: Put = async (tx, input) => {
  const parsed = parse(organisationEntry, input);
  if (!parsed.ok) return parsed;
  const entry = parsed.value;
  const [found] = await tx.select().from(organisations).where(eq(organisations.code, entry.code));
  await tx.insert(organisations).values(entry).onConflictDoUpdate({ target: organisations.code, set: entry });
  return ok({ key: entry.code, before: found && organisationAsEntry(found), after: entry });
};
