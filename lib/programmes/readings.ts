import { and, eq, sql } from "drizzle-orm";
import type { Executor } from "@/db/client";
import { rememberedReadings } from "@/db/schema/programmes";
import type { Reading, ReadingChoices } from "@/lib/core/tables/reading";

/** A provider's id follows `results:`. */
export type FileKind = "batch" | "beneficiaries" | `results:${number}`;

export async function readingChoices(
  executor: Executor,
  programmeId: number,
  kind: FileKind,
  given: Reading,
): Promise<ReadingChoices> {
  const [found] = await executor
    .select()
    .from(rememberedReadings)
    .where(and(eq(rememberedReadings.programmeId, programmeId), eq(rememberedReadings.kind, kind)));
  return { given, remembered: found?.reading };
}

/** For an answer given on screen, beside a preview. A parameter of the API speaks only of its own file. */
export async function rememberReading(
  executor: Executor,
  programmeId: number,
  kind: FileKind,
  reading: Reading,
): Promise<void> {
  await executor
    .insert(rememberedReadings)
    .values({ programmeId, kind, reading })
    .onConflictDoUpdate({
      target: [rememberedReadings.programmeId, rememberedReadings.kind],
      set: { reading: sql`remembered_readings.reading || excluded.reading` },
    });
}
