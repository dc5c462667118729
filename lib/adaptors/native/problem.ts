import { STATUS_CODES } from "node:http";
import { z } from "zod";
import { errorStatuses } from "@/lib/core/errors";
import { explain, type Refusal } from "@/lib/core/result";
import { fault, faultView } from "./shapes";

export const problemType = "application/problem+json";

/** A request can hold thousands of faults, and its reply should stay readable. */
const faultsShown = 100;

export const problem = z
  .object({
    title: z.string(),
    status: z.int(),
    code: z.string().describe("Stable, unlike the words"),
    detail: z.string(),
    errors: z
      .array(z.object({ field: z.string().describe("A path into the body, a parameter or a header"), ...fault.shape }))
      .max(faultsShown)
      .optional(),
    requestId: z.string(),
  })
  .meta({ id: "Error", description: "Problem details, as in RFC 9457" });

export function problemOf(refusal: Refusal, requestId: string): z.output<typeof problem> {
  const status = errorStatuses[refusal.code];
  const fields = refusal.fields?.slice(0, faultsShown);
  return {
    title: STATUS_CODES[status] ?? "Error",
    status,
    code: refusal.code,
    detail: explain({ ...refusal, fields }),
    errors: fields?.map((found) => ({ field: found.field, ...faultView(found) })),
    requestId,
  };
}
