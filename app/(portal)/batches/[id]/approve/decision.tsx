import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { getWords } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { Card, Columns } from "@/components/page";
import { runningState } from "@/lib/batches/running";
import { approveAction, sendBackAction } from "../actions";
import type { BatchView } from "../load";

export async function Decision({
  batch,
  details,
  money,
  afterMinor,
}: BatchView & { afterMinor: bigint }): Promise<ReactNode> {
  const [t, words] = await Promise.all([getTranslations("batches.approve"), getWords()]);
  const { may, approvals, approvalsNeeded } = details;
  const stillNeeded = approvalsNeeded - approvals.length - 1;
  return (
    <Columns>
      {!may.approve.ok ? (
        <Notice tone="warn" title={t("cannot")}>
          {words.refusal(may.approve)}
        </Notice>
      ) : afterMinor < 0n ? (
        <Notice tone="bad" title={t("short")}>
          {t("shortBody", { missing: money(-afterMinor) })}
        </Notice>
      ) : (
        <Card title={t("approve")}>
          <Form action={approveAction} hidden={{ batch: batch.reference, digest: batch.digest ?? "" }}>
            <p>
              {stillNeeded > 0
                ? t("notLast", { count: stillNeeded })
                : t("consequence", { state: runningState(batch) })}
            </p>
            <Submit>{t("submit", { count: batch.count, total: money(batch.totalMinor) })}</Submit>
          </Form>
        </Card>
      )}
      {may.sendBack && (
        <Card title={t("sendBack")}>
          <Form action={sendBackAction} hidden={{ batch: batch.reference }}>
            <Field name="reason" label={t("reason")} />
            <Submit look="plain">{t("sendBackSubmit")}</Submit>
          </Form>
        </Card>
      )}
    </Columns>
  );
}
