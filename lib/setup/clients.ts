import { eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { only, type Executor } from "@/db/client";
import { clients, people } from "@/db/schema/people";
import { organisations, programmes } from "@/db/schema/programmes";
import { code, line, parse } from "@/lib/core/parse";
import { invalid, ok } from "@/lib/core/result";
import { idByCode, type Put } from "./item";

const clientEntry = z.strictObject({
  code,
  organisation: code,
  programmes: z.array(code).max(1000).optional(),
  sourceIds: z.array(line(100)).max(100).optional(),
  rights: z.array(line(100)).max(100).optional(),
});
export type ClientEntry = Required<z.output<typeof clientEntry>>;

export async function clientAsEntry(executor: Executor, client: typeof clients.$inferSelect): Promise<ClientEntry> {
  const organisation = only(
    await executor.select().from(organisations).where(eq(organisations.id, client.organisationId)),
  );
  const served = await executor
    .select()
    .from(programmes)
    .where(inArray(programmes.id, client.programmeIds))
    .orderBy(programmes.code);
  const { code, sourceIds, rights } = client;
  return {
    code,
    organisation: organisation.code,
    programmes: served.map((programme) => programme.code),
    sourceIds,
    rights,
  };
}

export const putClient: Put = async (tx, input) => {
  const parsed = parse(clientEntry, input);
  if (!parsed.ok) return parsed;
  const entry = parsed.value;
  if (await tx.$count(people, eq(people.subject, entry.code))) {
    return invalid("code", "code_shared", { code: entry.code });
  }
  const organisationId = await idByCode(tx, organisations, "organisation", entry.organisation);
  if (!organisationId.ok) return organisationId;
  const [existing] = await tx.select().from(clients).where(eq(clients.code, entry.code));
  const before = existing && (await clientAsEntry(tx, existing));

  const programmeIds: number[] = [];
  for (const programmeCode of new Set(entry.programmes ?? before?.programmes)) {
    const [programme] = await tx.select().from(programmes).where(eq(programmes.code, programmeCode));
    if (programme?.organisationId !== organisationId.value) {
      return invalid("programmes", programme ? "programme_elsewhere" : "code_unknown", { code: programmeCode });
    }
    programmeIds.push(programme.id);
  }
  const values = {
    code: entry.code,
    organisationId: organisationId.value,
    programmeIds,
    sourceIds: entry.sourceIds ?? before?.sourceIds ?? [],
    rights: entry.rights ?? before?.rights ?? [],
  };
  const saved = only(
    await tx.insert(clients).values(values).onConflictDoUpdate({ target: clients.code, set: values }).returning(),
  );
  return ok({ key: entry.code, before, after: await clientAsEntry(tx, saved) });
};
