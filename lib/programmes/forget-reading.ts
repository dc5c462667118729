import { and, eq, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/client";
import { rememberedReadings } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import type { Actor } from "@/lib/core/access/actor";
import { line, parse, searchable } from "@/lib/core/parse";
import { ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { readingInput, type Reading } from "@/lib/core/tables/reading";
import { findProgramme, type Programme } from "./find-programme";

const parts = readingInput.keyof();
const forgetInput = z.strictObject({ kind: line(40), part: parts });

export interface RememberedAnswer extends z.output<typeof forgetInput> {
  /** Whose result files it is about. */
  provider: string | null;
  /** Holds this one part. */
  reading: Reading;
}

/** The caller has already checked who may see the programme. */
export async function listRememberedAnswers(programme: Pick<Programme, "id">): Promise<RememberedAnswer[]> {
  const { programmeId, kind, reading } = rememberedReadings;
  const rows = await db()
    .select({ kind, reading, provider: providers.name })
    .from(rememberedReadings)
    .leftJoin(providers, eq(kind, sql`'results:' || ${providers.id}`))
    .where(eq(programmeId, programme.id))
    .orderBy(kind);
  return rows.flatMap((row) => {
    const all: Reading = row.reading;
    return parts.options.filter((part) => all[part]).map((part) => ({ ...row, part, reading: { [part]: all[part] } }));
  });
}

/** The next file that leaves this open is asked about. Files already checked stay as they were read. */
export function forgetReading(actor: Actor, code: string, input: unknown, requestKey?: string): Promise<Result<null>> {
  const subject = { kind: "programme", reference: searchable(code) } as const;
  return runOnce({ actor, action: "programme.forget", subject, input, requestKey }, async (tx, trail) => {
    const programme = await findProgramme(tx, actor, code, "batch.prepare");
    if (!programme.ok) return programme;
    const parsed = parse(forgetInput, input);
    if (!parsed.ok) return parsed;
    const { kind, part } = parsed.value;
    const isThis = and(eq(rememberedReadings.programmeId, programme.value.id), eq(rememberedReadings.kind, kind));
    const [row] = await tx.select().from(rememberedReadings).where(isThis).for("update");
    const { [part]: forgotten, ...reading }: Reading = row?.reading ?? {};
    await tx.update(rememberedReadings).set({ reading }).where(isThis);
    trail.change = { files: kind, [part]: forgotten ?? null };
    return ok(null);
  });
}
