"use client";

import { startTransition, useActionState, useEffect, useId, useRef, type ReactNode, type SubmitEvent } from "react";
import type { FormAction } from "./state";
import { FormContext, FormStatus } from "./status";

export interface FormProps {
  action: FormAction;
  /** Values that the action needs and nobody types. They come back from the browser, so they are not trusted. */
  hidden?: Record<string, string | number>;
  className?: string;
  children: ReactNode;
}

export function ActionForm({ action, hidden = {}, className = "space-y-4", children }: FormProps): ReactNode {
  const id = useId();
  const form = useRef<HTMLFormElement>(null);
  const [state, submit, pending] = useActionState(action, {});
  useEffect(() => {
    if (state.done) form.current?.reset();
  }, [state]);

  // Left to itself, React empties a form after every action, even a refused one.
  function keepTyping(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const data = new FormData(event.currentTarget, event.nativeEvent.submitter);
    if (!pending) startTransition(() => submit(data));
  }

  return (
    <form ref={form} action={submit} onSubmit={keepTyping} noValidate className={className}>
      {Object.entries(hidden).map(([name, value]) => (
        <input key={name} type="hidden" name={name} value={value} />
      ))}
      <FormContext value={{ id, state, pending }}>
        <FormStatus id={id} state={state} />
        {children}
      </FormContext>
    </form>
  );
}
