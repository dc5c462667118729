import { createTranslator } from "use-intl/core";
import errors from "@/messages/en/errors.json";
import faults from "@/messages/en/faults.json";
import type { ErrorCode } from "./errors";

export type Params = Record<string, string | number>;

/** What is wrong with one value, whether it came from a form, a request or a cell. */
export type FaultCode = keyof typeof faults;

export interface Fault {
  code: FaultCode;
  params?: Params;
}

export interface FieldFault extends Fault {
  /** A path into the input, such as `programmes.0.currency`. */
  field: string;
}

export interface Refusal {
  ok: false;
  code: ErrorCode;
  params?: Params;
  fields?: FieldFault[];
}

export type Result<T> = { ok: true; value: T } | Refusal;

export function ok<T>(value: T): Result<T> {
  return { ok: true, value };
}

export function fail(code: ErrorCode, params?: Params): Refusal {
  return { ok: false, code, params };
}

export function invalidFields(fields: FieldFault[]): Refusal {
  return { ok: false, code: "invalid_input", fields };
}

export function invalid(field: string, code: FaultCode, params?: Params): Refusal {
  return invalidFields([{ field, code, params }]);
}

export function isFaultCode(text: string): text is FaultCode {
  return Object.hasOwn(faults, text);
}

// The API, downloads and commands speak English. The portal words the same codes in the reader's language.
const english = createTranslator({ locale: "en", messages: { errors, faults } });

export function explainFault({ code, params }: Fault): string {
  return english(`faults.${code}`, params);
}

export function explain({ code, params, fields }: Refusal): string {
  const details = fields?.map((fault) => (fault.field ? `${fault.field}: ` : "") + explainFault(fault)) ?? [];
  return details.length > 0 ? details.join("\n") : english(`errors.${code}`, params);
}
