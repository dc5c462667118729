import { randomUUID } from "node:crypto";
import type { ReactNode } from "react";
import { ActionForm, type FormProps } from "./action-form";

/** A form for a server action. The request key is drawn with the page, so a second tap reuses it. */
export function Form({ hidden, ...props }: FormProps): ReactNode {
  return <ActionForm {...props} hidden={{ ...hidden, requestKey: randomUUID() }} />;
}
