/** The specification's rules for requests, written out because a schema library is slow on thousands of items. */
import { codes } from "currency-codes";
import type { Fault, Item } from "./journal";

type Fields = Record<string, unknown>;
type Pair = { key: string; value: string };

/** Ends a request with one of the specification's error objects. */
export class Refusal extends Error {
  readonly fault: Fault;

  constructor(category: string, code: string, description: string) {
    super(description);
    this.fault = { category, code, description };
  }
}

const currencies = new Set(codes());
const types = new Set(
  "billpay deposit disbursement transfer merchantpay inttransfer adjustment reversal withdrawal".split(" "),
);
const amountPattern = /^(0|[1-9]\d{0,17})(\.\d{1,4})?$/;

export function invalid(code: string, description: string): Refusal {
  return new Refusal("validation", code, description);
}

export function readCorrelationId(header: unknown): string | null {
  if (header === undefined) return null;
  if (typeof header === "string" && /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(header)) {
    return header.toLowerCase();
  }
  throw invalid("formatError", "X-CorrelationID must be a UUID");
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw invalid("formatError", "The body is not JSON");
  }
}

export function readBatchRequest(body: unknown, debitAccount: string): { title: string | undefined; items: Item[] } {
  const fields = object(body, "The body");
  const transactions = list(fields.transactions, "transactions", 1, 999_999);
  optionalText(fields.batchdescription, "batchdescription");
  pairs(fields.customData ?? [], "customData", 0, 20);
  const items = transactions.map((transaction, index) => {
    try {
      return readItem(transaction, debitAccount);
    } catch (error) {
      if (error instanceof Refusal) error.fault.description = `Transaction ${index + 1}: ${error.message}`;
      throw error;
    }
  });
  return { title: optionalText(fields.batchTitle, "batchTitle"), items };
}

export function checkApproval(body: unknown): void {
  const { op, path, value } = object(list(body, "The patch", 1, 1)[0], "The patch");
  if (op !== "replace" || path !== "/batchStatus" || value !== "approved") {
    throw invalid("formatError", "Only batchStatus can be replaced, and only with approved");
  }
}

function readItem(transaction: unknown, debitAccount: string): Item {
  const fields = object(transaction, "It");
  const amount = text(fields.amount, "amount");
  if (!amountPattern.test(amount)) {
    throw invalid(amount.startsWith("-") ? "negativeValue" : "formatError", "amount must be an unsigned decimal");
  }
  const currency = text(fields.currency, "currency");
  if (!currencies.has(currency)) throw invalid("currencyNotSupported", "currency must be an ISO 4217 code");
  if (!types.has(text(fields.type, "type"))) throw invalid("formatError", "type is not a transaction type");
  const [credit] = pairs(fields.creditParty, "creditParty", 1, 10) as [Pair];
  if (!pairs(fields.debitParty, "debitParty", 1, 10).some(({ value }) => value === debitAccount)) {
    throw new Refusal("businessRule", "genericError", "debitParty is not an account of this client");
  }
  optionalText(fields.descriptionText, "descriptionText", 160);
  optionalText(fields.subType, "subType");
  pairs(fields.metadata ?? [], "metadata", 0, 20);
  pairs(fields.customData ?? [], "customData", 0, 20);
  const reference = optionalText(fields.requestingOrganisationTransactionReference, "The reference");
  return [reference ?? null, credit.key, credit.value, amount, currency];
}

function object(value: unknown, name: string): Fields {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Fields;
  throw invalid("formatError", `${name} must be an object`);
}

function list(value: unknown, name: string, min: number, max: number): unknown[] {
  if (value === undefined) throw invalid("mandatoryValueNotSupplied", `${name} is required`);
  if (!Array.isArray(value)) throw invalid("formatError", `${name} must be an array`);
  if (value.length < min || value.length > max) throw invalid("lengthError", `${name} needs ${min} to ${max} items`);
  return value;
}

function pairs(value: unknown, name: string, min: number, max: number): Pair[] {
  return list(value, name, min, max).map((pair) => {
    const fields = object(pair, name);
    return { key: text(fields.key, `${name} key`), value: text(fields.value, `${name} value`) };
  });
}

function optionalText(value: unknown, name: string, max = 256): string | undefined {
  if (value === undefined) return undefined;
  if (typeof value !== "string") throw invalid("formatError", `${name} must be a string`);
  if (value.length > max && [...value].length > max) throw invalid("lengthError", `${name} is over ${max} characters`);
  return value;
}

function text(value: unknown, name: string): string {
  const found = optionalText(value, name);
  if (!found) throw invalid("mandatoryValueNotSupplied", `${name} is required`);
  return found;
}
