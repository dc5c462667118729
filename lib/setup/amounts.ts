import { z } from "zod";
import type { providers } from "@/db/schema/providers";
import { isCurrency, toDecimal } from "@/lib/core/money";
import { amountText, line, parseAmountField } from "@/lib/core/parse";
import { invalid, invalidFields, ok, type Result } from "@/lib/core/result";
import type { Programme } from "@/lib/programmes/find-programme";

// A set-up file gives amounts in major units, and the tables hold minor units.

export const currencyCode = line(20).toUpperCase().refine(isCurrency, "currency_unknown");

export const approvalsEntry = z.array(z.strictObject({ from: amountText, approvers: z.int().min(1).max(5) })).max(20);
type Approvals = z.output<typeof approvalsEntry>;
type Thresholds = Programme["approvalThresholds"];

const percent = z
  .string()
  .trim()
  .regex(/^(100(\.0{1,4})?|\d{1,2}(\.\d{1,4})?)$/, "percent_format");

export const feesEntry = z
  .array(z.strictObject({ currency: currencyCode, fixed: amountText.default("0"), percent: percent.default("0") }))
  .max(50);
type Fees = z.output<typeof feesEntry>;
type StoredFees = (typeof providers.$inferSelect)["fees"];

function amountOrZero(field: string, text: string, currency: string): Result<bigint> {
  if (text.startsWith("-")) return invalid(field, "amount_negative");
  return /^0+(\.0+)?$/.test(text) ? ok(0n) : parseAmountField(field, text, currency);
}

/** Every row's value, or every row's faults. */
function allOf<T>(rows: Result<T>[]): Result<T[]> {
  const faults = rows.flatMap((row) => (row.ok ? [] : (row.fields ?? [])));
  return faults.length > 0 ? invalidFields(faults) : ok(rows.flatMap((row) => (row.ok ? [row.value] : [])));
}

/** Lowest first. */
export function readApprovals(approvals: Approvals, currency: string): Result<Thresholds> {
  const seen = new Set<bigint>();
  const read = allOf(
    approvals.map(({ from, approvers }, at): Result<Thresholds[number]> => {
      const field = `approvals.${at}.from`;
      const minor = amountOrZero(field, from, currency);
      if (!minor.ok) return minor;
      if (seen.has(minor.value)) return invalid(field, "code_repeated", { code: from });
      seen.add(minor.value);
      return ok({ fromMinor: String(minor.value), approvers });
    }),
  );
  return read.ok
    ? ok(read.value.sort((one, other) => (BigInt(one.fromMinor) < BigInt(other.fromMinor) ? -1 : 1)))
    : read;
}

export function approvalsAsEntry({ approvalThresholds, currency }: Programme): Approvals {
  return approvalThresholds.map(({ fromMinor, approvers }) => ({
    from: toDecimal(BigInt(fromMinor), currency),
    approvers,
  }));
}

export function readFees(fees: Fees): Result<StoredFees> {
  return allOf(
    fees.map(({ currency, fixed, percent }, at): Result<StoredFees[number]> => {
      if (fees.findIndex((fee) => fee.currency === currency) < at) {
        return invalid(`fees.${at}.currency`, "code_repeated", { code: currency });
      }
      const minor = amountOrZero(`fees.${at}.fixed`, fixed, currency);
      return minor.ok ? ok({ currency, fixedMinor: String(minor.value), percent }) : minor;
    }),
  );
}

export function feesAsEntry(fees: StoredFees): Fees {
  return fees.map(({ currency, fixedMinor, percent }) => ({
    currency,
    fixed: toDecimal(BigInt(fixedMinor), currency),
    percent,
  }));
}
