"use client";

import { useTranslations } from "next-intl";
import { createContext, useEffect, useRef, type ReactNode } from "react";
import { Notice } from "../notice";
import type { FormState } from "./state";

export const FormContext = createContext<{ id: string; state: FormState; pending: boolean }>({
  id: "",
  state: {},
  pending: false,
});

export function fieldId(formId: string, name: string): string {
  return `${formId}-${name}`;
}

function labelOf(id: string): string | undefined {
  return typeof document === "undefined" ? undefined : document.getElementById(id)?.dataset.label;
}

/** Takes the focus after each answer, and links to every faulty field. */
export function FormStatus({ id, state }: { id: string; state: FormState }): ReactNode {
  const t = useTranslations("ui");
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    box.current?.focus();
    // A faulty field must not stay folded away.
    for (const { name } of state.fields ?? []) {
      document.getElementById(fieldId(id, name))?.closest("details")?.setAttribute("open", "");
    }
  }, [id, state]);
  if (state.done) {
    return (
      <div ref={box} tabIndex={-1}>
        <Notice tone="good" title={state.done}>
          {state.secret && <code className="reference select-all">{state.secret}</code>}
        </Notice>
      </div>
    );
  }
  if (!state.error && !state.fields) return null;
  return (
    <div ref={box} tabIndex={-1} role="alert" className="space-y-1 rounded-lg border-2 border-bad bg-white px-4 py-3">
      <p className="font-semibold text-bad">{t("problemHeading")}</p>
      {state.error && <p>{state.error}</p>}
      <ul className="space-y-1 empty:hidden">
        {state.fields?.map(({ name, message }, at) => {
          const target = fieldId(id, name);
          const label = labelOf(target);
          return (
            <li key={at}>
              <a href={`#${target}`} className="font-medium text-bad underline">
                {label ? `${label}: ${message}` : message}
              </a>
            </li>
          );
        })}
      </ul>
    </div>
  );
}
