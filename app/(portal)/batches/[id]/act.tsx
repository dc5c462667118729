import type { ReactNode } from "react";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import type { FormAction } from "@/components/form/state";
import type { Batch } from "@/lib/batches/find-batch";

/** One button that does one thing to a batch. */
export function Act({
  batch,
  action,
  main,
  children,
}: {
  batch: Batch;
  action: FormAction;
  main?: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <Form action={action} hidden={{ batch: batch.reference }}>
      <Submit look={main ? "main" : "plain"}>{children}</Submit>
    </Form>
  );
}
