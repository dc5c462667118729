import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Choice, Field, Select, TextArea } from "@/components/form/fields";
import { Facts } from "@/components/page";
import { Count } from "@/components/values";
import { Choices, Flag } from "./choices";
import { applies, valueAt, type Section, type Setting } from "./setting";

function textsOf(value: unknown): string[] {
  return [value ?? []].flat().map(String);
}

function Rows({ setting, rows }: { setting: Setting & { kind: "rows" }; rows: object[] }): ReactNode {
  return (
    <fieldset className="max-w-xl min-w-0 space-y-3">
      <legend className="mb-1 font-medium">{setting.label}</legend>
      <p className="text-sm text-muted">{setting.hint}</p>
      {[...rows, {}].map((row, at) => (
        <fieldset key={at} className="min-w-0 rounded-md border border-line px-3 pb-3">
          <legend className="px-1 text-sm text-muted">{setting.rowLabel(at + 1)}</legend>
          <div className="grid items-end gap-3 sm:auto-cols-fr sm:grid-flow-col">
            {setting.columns.map((column) => (
              <Control
                key={column.name}
                setting={{ ...column, name: `${setting.name}.${at}.${column.name}` }}
                value={valueAt(row, column.name)}
                row={setting.rowLabel(at + 1)}
              />
            ))}
          </div>
        </fieldset>
      ))}
    </fieldset>
  );
}

/** `row` tells a field from its namesakes in the summary of faults. */
function Control({ setting, value, row }: { setting: Setting; value: unknown; row?: string }): ReactNode {
  const { name, label, hint, optional } = setting;
  const field = { name, label, hint, optional, ...(row && { "data-label": `${row}, ${label}` }) };
  const text = textsOf(value).join("\n");
  switch (setting.kind) {
    case "text":
      return <Field {...field} defaultValue={text} />;
    case "rows":
      return <Rows setting={setting} rows={Array.isArray(value) ? value : []} />;
    case "number":
    case "decimal":
      return <Field {...field} defaultValue={text} inputMode="decimal" className="input max-w-40" />;
    case "paragraph":
    case "lines":
      return <TextArea {...field} defaultValue={text} />;
    case "flag":
      return <Flag name={name} label={label} hint={hint} on={value === true} />;
    case "choices":
      return <Choices name={name} label={label} hint={hint} options={setting.options} chosen={textsOf(value)} />;
    case "choice": {
      const blank = setting.blank ? [{ value: "", label: setting.blank }] : [];
      // A stored value that is not on offer, such as a time zone's other name, would be replaced by the first that is.
      const stored =
        text && !setting.options.some((option) => option.value === text) ? [{ value: text, label: text }] : [];
      return <Select {...field} options={[...blank, ...stored, ...setting.options]} defaultValue={text || undefined} />;
    }
    case "secret":
      return (
        <>
          <Field {...field} {...(setting.masked && { type: "password", autoComplete: "new-password" })} />
          {setting.remove && <Choice name={`${name}.remove`} label={setting.remove} />}
        </>
      );
  }
}

/** In CSS, so that the right fields show before any script has loaded. */
function hidingRule(id: string, { name, values }: NonNullable<Section["onlyIf"]>): string {
  const chosen = values.map((value) => `[name="${name}"] [value="${value}"]:checked`).join(",");
  return `form:not(:has(${chosen})) [data-section="${id}"] { display: none }`;
}

/** The fields of a form, filled in from `entry` if there is one. */
export function Controls({ sections, entry }: { sections: Section[]; entry?: object }): ReactNode {
  return sections.map(({ title, hint, onlyIf, settings }, at) => {
    const id = `${onlyIf?.name ?? "always"}-${at}`;
    return (
      <div key={id} data-section={id} className={title ? "space-y-4 border-t border-line pt-4" : "space-y-4"}>
        {onlyIf && <style>{hidingRule(id, onlyIf)}</style>}
        {title && (
          <div className="max-w-xl">
            <h3 className="text-base font-semibold">{title}</h3>
            {hint && <p className="text-sm text-muted">{hint}</p>}
          </div>
        )}
        {settings.map((setting) => {
          const stored = setting.kind === "secret" || !entry ? undefined : valueAt(entry, setting.name);
          return <Control key={setting.name} setting={setting} value={stored ?? setting.initial} />;
        })}
      </div>
    );
  });
}

/** The same settings, for someone who may only read them. */
export function Answers({ sections, entry }: { sections: Section[]; entry: object }): ReactNode {
  const t = useTranslations("setup.entry");
  function answer(setting: Setting): ReactNode {
    const lines = setting.inWords?.(entry);
    if (lines?.length) return lines.map((line) => <p key={line}>{line}</p>);
    const value = valueAt(entry, setting.name);
    if (setting.kind === "flag") return t(value ? "yes" : "no");
    if (setting.kind === "secret" && setting.masked) return t("hidden");
    if (typeof value === "number") return <Count value={value} />;
    const options = "options" in setting ? setting.options : [];
    const texts = textsOf(value).map((text) => options.find((option) => option.value === text)?.label ?? text);
    return texts.join(", ") || ("blank" in setting && setting.blank) || t("none");
  }
  const settings = sections
    .filter((section) => applies(section, (name) => valueAt(entry, name)))
    .flatMap((section) => section.settings);
  return <Facts facts={settings.map((setting) => ({ label: setting.label, value: answer(setting) }))} />;
}
