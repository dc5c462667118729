import { z } from "zod";
import { decimalsOf, parseAmount } from "./money";
import { invalid, invalidFields, isFaultCode, ok, type Fault, type FieldFault, type Result } from "./result";

function faultOf(issue: z.core.$ZodIssue): Fault {
  // A schema picks its own words by giving a fault's code as its message.
  if (isFaultCode(issue.message)) return { code: issue.message };
  switch (issue.code) {
    case "invalid_type":
      return issue.input === undefined || issue.input === null
        ? { code: "required" }
        : { code: "wrong_type", params: { expected: issue.expected === "int" ? "a whole number" : issue.expected } };
    case "invalid_value":
      return { code: "one_of", params: { options: issue.values.join(", ") } };
    case "invalid_union":
      return "options" in issue && issue.options
        ? { code: "one_of", params: { options: issue.options.join(", ") } }
        : { code: "invalid" };
    case "too_small":
      return issue.origin === "number"
        ? { code: "too_small", params: { min: Number(issue.minimum) } }
        : { code: "required" };
    case "too_big": {
      const code = issue.origin === "string" ? "too_long" : issue.origin === "array" ? "too_many" : "too_big";
      return { code, params: { max: Number(issue.maximum) } };
    }
    default:
      return { code: "invalid" };
  }
}

export function parse<Schema extends z.ZodType>(schema: Schema, input: unknown): Result<z.output<Schema>> {
  const parsed = schema.safeParse(input, { reportInput: true });
  if (parsed.success) return ok(parsed.data);
  const faults = parsed.error.issues.flatMap((issue): FieldFault[] =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => ({ field: [...issue.path, key].join("."), code: "unknown_field" }))
      : [{ field: issue.path.join("."), ...faultOf(issue) }],
  );
  return invalidFields(faults.filter((fault, at) => faults.findIndex(({ field }) => field === fault.field) === at));
}

/** One line of text that someone typed. PostgreSQL cannot store NUL, and other control characters only hide things. */
export function line(max: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1)
    .max(max)
    .regex(/^\P{Cc}*$/u, "control_characters");
}

export const code = z
  .string()
  .trim()
  .min(1)
  .regex(/^[A-Za-z0-9][A-Za-z0-9_-]{0,39}$/, "code_format");

export const amountText = z.string().trim().min(1).max(64);

export function parseAmountField(field: string, text: string, currency: string): Result<bigint> {
  // "7.000" may well mean seven thousand, so its zeros are not taken for spare decimals.
  const mayBeThousands = decimalsOf(currency) < 3 && /^\d{1,3}\.\d{3}$/.test(text);
  const minor = mayBeThousands ? "amount_too_precise" : parseAmount(text, currency);
  return typeof minor === "bigint" ? ok(minor) : invalid(field, minor, { currency, decimals: decimalsOf(currency) });
}

/** Makes text from an address safe to look up. What it removes cannot be part of anything stored. */
export function searchable(text: string): string {
  return text
    .replace(/\p{Cc}/gu, "")
    .trim()
    .slice(0, 200);
}
