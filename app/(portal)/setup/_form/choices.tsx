"use client";

import { use, type ReactNode } from "react";
import { Choice } from "@/components/form/fields";
import { fieldId, FormContext } from "@/components/form/status";
import type { Option } from "./setting";

interface ChoicesProps {
  name: string;
  label: string;
  hint?: string;
  options: Option[];
  chosen: string[];
}

/** Tick-boxes that share a name, and a fault. */
export function Choices({ name, label, hint, options, chosen }: ChoicesProps): ReactNode {
  const form = use(FormContext);
  const id = fieldId(form.id, name);
  const fault = form.state.fields?.find((field) => field.name === name)?.message;
  return (
    <fieldset id={id} tabIndex={-1} data-label={label} aria-describedby={`${id}-notes`} className="max-w-xl space-y-2">
      <legend className="mb-1 font-medium">{label}</legend>
      <div id={`${id}-notes`} className="space-y-1 text-sm">
        <p className="text-muted">{hint}</p>
        {fault && <p className="font-semibold text-bad">{fault}</p>}
      </div>
      {options.map(({ value, label }) => (
        <Choice key={value} name={name} value={value} label={label} defaultChecked={chosen.includes(value)} />
      ))}
    </fieldset>
  );
}

/** One tick-box, which can show a fault. */
export function Flag({ name, label, hint, on }: Omit<ChoicesProps, "options" | "chosen"> & { on: boolean }): ReactNode {
  const form = use(FormContext);
  const fault = form.state.fields?.find((field) => field.name === name)?.message;
  const notes = (
    <>
      {hint}
      {fault && <span className="block font-semibold text-bad">{fault}</span>}
    </>
  );
  return (
    <Choice
      id={fieldId(form.id, name)}
      data-label={label}
      aria-invalid={fault ? true : undefined}
      name={name}
      label={label}
      hint={(hint ?? fault) && notes}
      defaultChecked={on}
    />
  );
}
