import { z } from "zod";
import { line } from "../parse";

/** Answers to what a file leaves open. */
export const readingInput = z.strictObject({
  decimal: z.enum(["point", "comma"]).optional(),
  /** Such as `windows-1256`. */
  encoding: line(40).optional(),
  sheet: line(100).optional(),
  /** From a column's standard name to its header in the file. */
  columns: z.record(line(40), line(200)).optional(),
});
export type Reading = z.output<typeof readingInput>;

export interface ReadingChoices {
  /** Said of this very file. Rows that contradict it are faults. */
  given?: Reading;
  /** Said of an earlier file. It counts only where this one would otherwise raise the same question. */
  remembered?: Reading;
}

/** Each is the code of the problem that stops a file until someone answers. */
export const questionCodes = [
  "ambiguous_decimal",
  "ambiguous_encoding",
  "ambiguous_sheet",
  "ambiguous_columns",
] as const;

export function isQuestion({ code }: { code: string }): boolean {
  return questionCodes.some((question) => question === code);
}

/** One possible answer, and a header and the first rows as they would be read with it. */
export interface Option {
  value: string;
  preview: string[][];
}

/** Worked out from the stored file whenever it is shown, because a preview may hold accounts. */
export type Question =
  | { kind: "decimal" | "encoding" | "sheet"; options: Option[] }
  | {
      kind: "columns";
      headers: string[];
      preview: string[][];
      columns: { name: string; required: boolean; header: string | undefined }[];
    };
