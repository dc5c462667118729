import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Field, Select, Submit, TextArea } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Card } from "@/components/page";
import type { ExceptionFile } from "@/lib/decisions/queries";
import { proposeAction } from "./actions";
import { WaitingTable } from "./waiting-table";

export function ProposeForm({ file, after }: { file: ExceptionFile; after?: number }): ReactNode {
  const t = useTranslations("exceptions.propose");
  const { exception, remedy, waitingCount: count, mayDecidePart } = file;
  const choosing = count > 1;
  const options = (
    ...values: ("paid" | "failed" | "all" | "chosen" | "split")[]
  ): { value: string; label: string }[] => [
    { value: "", label: t("choose") },
    ...values.map((value) => ({ value, label: t(value, { count }) })),
  ];
  const hidden = {
    exception: exception.id,
    ...(!choosing && { which: "all" }),
    ...(remedy === "close" && { outcome: "close" }),
  };
  return (
    <Card title={t(remedy === "close" ? "closeTitle" : "title")}>
      <Form action={proposeAction} hidden={hidden}>
        <WaitingTable file={file} after={after} choosing={choosing} />
        {remedy === "decide" && <Select name="outcome" label={t("outcome")} options={options("paid", "failed")} />}
        {choosing && (
          <>
            <Select
              name="which"
              label={t("which")}
              hint={mayDecidePart ? undefined : t("allOrNone")}
              options={mayDecidePart ? options("all", "chosen", "split") : options("all", "split")}
            />
            <TextArea name="payouts" label={t("payouts")} hint={t("payoutsHint")} optional />
          </>
        )}
        <TextArea name="evidence" label={t("evidence")} hint={t("evidenceHint")} />
        <Field name="providerReference" label={t("providerReference")} optional />
        <Submit>{t("submit")}</Submit>
      </Form>
    </Card>
  );
}
