import { useMessages, useTranslations } from "next-intl";
import type { ReactNode } from "react";

/** Fields whose values are codes of ours, such as `awaiting_approval`. */
const coded = ["state", "status", "because"];

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A row that was tampered with may hold anything, and is the one that an auditor most needs to see. */
function read(change: string): unknown {
  try {
    return JSON.parse(change);
  } catch {
    return change;
  }
}

/** What an audit row says changed, in words. */
export function Change({ change }: { change: string | null }): ReactNode {
  const t = useTranslations("audit.change");
  const labels = new Map(Object.entries(useMessages().audit.fields));
  if (change === null) return null;

  const labelOf = (field: string): string =>
    labels.get(field) ??
    field
      .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
      .replaceAll("_", " ")
      .replace(/^./, (letter) => letter.toUpperCase());

  function inWords(value: unknown, field: string): string {
    if (value === null || value === "") return t("nothing");
    if (typeof value === "boolean") return t(value ? "yes" : "no");
    if (Array.isArray(value)) return value.map((item) => inWords(item, field)).join("; ") || t("nothing");
    if (isRecord(value)) {
      if (Object.keys(value).join() === "from,to") {
        return t("fromTo", { from: inWords(value.from, field), to: inWords(value.to, field) });
      }
      return Object.entries(value)
        .map(([name, part]) => `${labelOf(name).toLowerCase()} ${inWords(part, name)}`)
        .join(", ");
    }
    // The download has each hash in full.
    if (["sha256", "digest"].includes(field)) return `${String(value).slice(0, 12)}…`;
    return coded.includes(field) ? String(value).replaceAll("_", " ") : String(value);
  }

  const fields = read(change);
  return (
    <ul className="text-sm [overflow-wrap:anywhere]">
      {Object.entries(isRecord(fields) ? fields : { change }).map(([field, value]) => (
        <li key={field}>
          <span className="text-muted">{labelOf(field)}:</span> {inWords(value, field)}
        </li>
      ))}
    </ul>
  );
}
