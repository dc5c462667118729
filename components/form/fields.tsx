"use client";

import { useTranslations } from "next-intl";
import { use, type ComponentProps, type ReactNode } from "react";
import { fieldId, FormContext } from "./status";

interface FieldProps {
  name: string;
  label: string;
  hint?: ReactNode;
  optional?: boolean;
  /** For a field in a table, whose column already names it. */
  hideLabel?: boolean;
}

type Control = { id: string; name: string; "data-label": string; "aria-invalid"?: true; "aria-describedby"?: string };

function Labelled({
  name,
  label,
  hint,
  optional,
  hideLabel,
  control,
}: FieldProps & { control(props: Control): ReactNode }): ReactNode {
  const t = useTranslations("ui");
  const form = use(FormContext);
  const id = fieldId(form.id, name);
  const fault = form.state.fields?.find((field) => field.name === name)?.message;
  const describedBy = [hint && `${id}-hint`, fault && `${id}-fault`].filter(Boolean).join(" ");
  return (
    <div className="max-w-xl space-y-1">
      <label htmlFor={id} className={hideLabel ? "sr-only" : "block font-medium"}>
        {label} {optional && <span className="font-normal text-muted">{t("optional")}</span>}
      </label>
      {hint && (
        <p id={`${id}-hint`} className="text-sm text-muted">
          {hint}
        </p>
      )}
      {fault && (
        <p id={`${id}-fault`} className="text-sm font-semibold text-bad">
          {fault}
        </p>
      )}
      {control({
        id,
        name,
        "data-label": label,
        "aria-invalid": fault ? true : undefined,
        "aria-describedby": describedBy || undefined,
      })}
    </div>
  );
}

export function Field({
  name,
  label,
  hint,
  optional,
  hideLabel,
  ...input
}: FieldProps & ComponentProps<"input">): ReactNode {
  const look =
    input.type === "file"
      ? "w-full cursor-pointer rounded-md border border-dashed border-edge bg-page p-4 file:me-4 file:cursor-pointer file:rounded-md file:border file:border-edge/60 file:bg-white file:px-4 file:py-2 file:font-medium aria-invalid:border-bad"
      : "input";
  return (
    <Labelled
      {...{ name, label, hint, optional, hideLabel }}
      control={(props) => <input autoComplete="off" className={look} {...props} {...input} />}
    />
  );
}

export function TextArea({ defaultValue, ...field }: FieldProps & { defaultValue?: string }): ReactNode {
  return (
    <Labelled
      {...field}
      control={(props) => <textarea rows={3} className="input" defaultValue={defaultValue} {...props} />}
    />
  );
}

type SelectProps = FieldProps & { options: { value: string; label: string }[] } & ComponentProps<"select">;

export function Select({ name, label, hint, optional, hideLabel, options, ...select }: SelectProps): ReactNode {
  const control = (props: Control): ReactNode => (
    <select className="input" {...props} {...select}>
      {options.map((option) => (
        <option key={option.value} value={option.value}>
          {option.label}
        </option>
      ))}
    </select>
  );
  return <Labelled {...{ name, label, hint, optional, hideLabel, control }} />;
}

/** A checkbox, or with `type="radio"` one of a group. */
export function Choice({
  label,
  hint,
  ...input
}: { label: ReactNode; hint?: ReactNode } & ComponentProps<"input">): ReactNode {
  return (
    <label className="flex max-w-xl cursor-pointer items-start gap-3">
      <input type="checkbox" className="size-6 shrink-0 accent-accent" {...input} />
      <span className="min-w-0">
        {label}
        {hint && <span className="block text-sm text-muted">{hint}</span>}
      </span>
    </label>
  );
}

const looks = { main: "button button-main", plain: "button", danger: "button button-danger", link: "link" };

/** Its words state the consequence. While the form is on its way it says so, and a second press does nothing. */
export function Submit({
  look = "main",
  children,
  ...button
}: { look?: keyof typeof looks } & ComponentProps<"button">): ReactNode {
  const t = useTranslations("ui");
  const { pending } = use(FormContext);
  return (
    <button className={looks[look]} aria-disabled={pending} {...button}>
      {pending ? t("working") : children}
    </button>
  );
}
