import { z } from "zod";
import { db } from "@/db/client";
import { code } from "@/lib/core/parse";
import { firstProblems, problemsDownload } from "@/lib/core/problems";
import { explainFault, type Fault } from "@/lib/core/result";
import { csvDownload, type CsvFlavour, type Download } from "@/lib/core/tables/write-csv";

export const amount = z
  .string()
  .regex(/^-?\d+(\.\d+)?$/)
  .meta({ id: "Amount", description: "In major units, with all of the currency's decimals", example: "1500.50" });

export const moment = z.iso.datetime();

export const accepted = z.object({ id: z.string() }).meta({ id: "Accepted" });

export const programmeChoice = code.optional().describe("May be left out by a caller who has only one programme");

/** A number in a query. `z.coerce` would also take "1e3" and "0x10". */
export function wholeNumber(min: number, max: number): z.ZodOptional<z.ZodType<number>> {
  return z
    .preprocess((text) => (/^\d+$/.test(String(text)) ? Number(text) : text), z.int().min(min).max(max))
    .optional();
}

export const pageNumber = wholeNumber(1, 1_000_000);

export function paged<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; more: z.ZodBoolean }> {
  return z.object({ items: z.array(item), more: z.boolean().describe("Whether there is a next page") });
}

export const fault = z.object({ code: z.string(), message: z.string() });

export function faultView(found: Fault): z.output<typeof fault> {
  return { code: found.code, message: explainFault(found) };
}

const problemsShown = 100;

export const problems = z
  .object({
    count: z.int(),
    first: z
      .array(
        z.object({
          row: z.int().describe("The number that a spreadsheet shows, or 0 for the whole file"),
          column: z.string().nullable(),
          ...fault.shape,
        }),
      )
      .max(problemsShown),
  })
  .meta({ id: "Problems" });

// The record's count decides. The stored rows may be those of an earlier check, or an import's warnings.

export async function problemsView(reference: string, count: number): Promise<z.output<typeof problems>> {
  const first = count > 0 ? await firstProblems(db(), reference, problemsShown) : [];
  return { count, first: first.map((found) => ({ row: found.row, column: found.column, ...faultView(found) })) };
}

export function problemsFile(reference: string, count: number, flavour: CsvFlavour): Download {
  return count > 0
    ? problemsDownload(reference, flavour)
    : csvDownload(`${reference}-problems`, ["row", "column", "code", "message"], [], flavour);
}
