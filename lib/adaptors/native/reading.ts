import type { z } from "zod";
import { line } from "@/lib/core/parse";
import { columnsFrom } from "@/lib/core/tables/answer";
import { readingInput, type Reading } from "@/lib/core/tables/reading";

const { decimal, encoding, sheet } = readingInput.shape;

/** Answers to what an uploaded file leaves open. They speak of that file alone, and are not remembered. */
export const readingQuery = {
  decimal: decimal.describe("The file's decimal mark. Answers the problem `ambiguous_decimal`"),
  encoding: encoding.describe("Such as `windows-1256`. Answers the problem `ambiguous_encoding`"),
  sheet: sheet.describe("The name of the workbook's sheet to read. Answers the problem `ambiguous_sheet`"),
  columns: line(2000)
    .refine((text) => columnsFrom(text) !== undefined, "columns_format")
    .optional()
    .describe("Such as `amount:Net pay,payee_id:Staff no`. Answers the problem `ambiguous_columns`"),
};

export function readingOf({ decimal, encoding, sheet, columns }: z.output<z.ZodObject<typeof readingQuery>>): Reading {
  return {
    ...(decimal && { decimal }),
    ...(encoding && { encoding }),
    ...(sheet && { sheet }),
    ...(columns && { columns: columnsFrom(columns) }),
  };
}
