import { text } from "@/app/_lib/forms";

export interface Option {
  value: string;
  label: string;
}

/** One field of an entry. The form, the reading of it and the auditor's view are all drawn from these. */
export type Setting = {
  /** Its path in the set-up file's entry, such as `rail.url`, so that a fault finds its field. */
  name: string;
  label: string;
  hint?: string;
  optional?: boolean;
  /** What a new entry's form starts with. */
  initial?: string | number;
  /** Left empty, it is left out of the entry, which keeps its value or takes the default. Otherwise it is cleared. */
  keep?: boolean;
  /** Its value as lines to read, where the bare value would not do. */
  inWords?(entry: object): string[];
} & (
  | { kind: "text" | "paragraph" | "lines" | "number" | "flag" }
  /** An amount or a rate, which stays a string. */
  | { kind: "decimal" }
  /** A list of small records, with a spare row to add one. A row that is left empty is dropped. */
  | { kind: "rows"; columns: Setting[]; rowLabel(number: number): string }
  /** `blank` words the choice of nothing. */
  | { kind: "choice"; options: Option[]; blank?: string }
  | { kind: "choices"; options: Option[] }
  /** Its value is never put in the form. `remove` words a tick-box that clears it. */
  | { kind: "secret"; masked?: boolean; remove?: string }
);

export interface Section {
  title?: string;
  hint?: string;
  /** It applies only while that choice has one of these values. */
  onlyIf?: { name: string; values: string[] };
  settings: Setting[];
}

type Entry = Record<string, unknown>;

export function valueAt(entry: object, path: string): unknown {
  return path.split(".").reduce<unknown>((value, key) => (value as Entry | null | undefined)?.[key], entry);
}

export function applies({ onlyIf }: Section, valueOf: (name: string) => unknown): boolean {
  return !onlyIf || onlyIf.values.includes(String(valueOf(onlyIf.name)));
}

/** The paths in the form, such as `fees.2`, of the rows that have something in them. */
function filledRows(name: string, form: FormData): string[] {
  const cells = [...form.keys()].filter((key) => key.startsWith(`${name}.`) && text(form, key));
  return [...new Set(cells.map((key) => key.slice(0, key.lastIndexOf("."))))];
}

/** The field that a fault's path belongs to. Dropping an empty row renumbers those after it. */
export function fieldAt(path: string, form: FormData): string {
  const [, name, at, column] = /^(\w+)\.(\d+)\.(\w+)$/.exec(path) ?? [];
  return name ? `${filledRows(name, form)[Number(at)]}.${column}` : path.replace(/\.\d+$/, "");
}

function read(setting: Setting, form: FormData): unknown {
  const { name } = setting;
  const typed = text(form, name);
  switch (setting.kind) {
    case "flag":
      return form.has(name);
    case "choices":
      return form.getAll(name);
    case "rows":
      return filledRows(name, form).map((row) =>
        Object.fromEntries(
          setting.columns.map((column) => [
            column.name,
            read({ ...column, name: `${row}.${column.name}`, keep: true }, form),
          ]),
        ),
      );
    case "lines":
      return typed?.split("\n").flatMap((line) => line.trim() || []) ?? [];
    case "secret":
      // A password is taken exactly as typed.
      if (typed) return setting.masked ? form.get(name) : typed;
      return form.has(`${name}.remove`) ? null : undefined;
    default:
      if (typed === undefined) return setting.keep ? undefined : null;
      return setting.kind === "number" && /^-?\d{1,15}(\.\d+)?$/.test(typed) ? Number(typed) : typed;
  }
}

/** The entry that a form describes. Checking it is left to the use case. */
export function entryFrom(sections: Section[], form: FormData): Entry {
  const entry: Entry = {};
  const settings = sections
    .filter((section) => applies(section, (name) => text(form, name)))
    .flatMap((section) => section.settings);
  for (const setting of settings) {
    const keys = setting.name.split(".");
    const parent = keys.slice(0, -1).reduce((outer, key) => (outer[key] ??= {}) as Entry, entry);
    parent[keys.at(-1) ?? ""] = read(setting, form);
  }
  return entry;
}
