import { parseReference } from "@/lib/core/references";

/** The page that shows a record, if it has one. `kind` is as the audit trail and the search name it. */
export function recordHref(kind: string, key: string): string | undefined {
  const { order, item } = parseReference(key) ?? {};
  switch (kind) {
    case "batch":
    case "slice":
    case "payment":
      return order && (item ? `/batches/${order}/payments/${item}` : `/batches/${order}`);
    case "desk":
      return `/desk/${encodeURIComponent(key)}`;
    case "exception":
      return `/exceptions/${encodeURIComponent(key)}`;
    case "import":
      return `/beneficiaries/imports/${encodeURIComponent(key)}`;
    case "beneficiary":
      return `/beneficiaries/${encodeURIComponent(key)}`;
    case "programme":
      return `/programmes/${encodeURIComponent(key)}`;
    default:
      return undefined;
  }
}
