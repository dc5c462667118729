import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import type { PageProps } from "@/app/_lib/params";
import { titled } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { Card, PageHeader } from "@/components/page";
import { scheduleAction } from "../actions";
import { loadBatch } from "../load";

export const generateMetadata = titled((t) => t("batches.repeat.title"));

export default async function RepeatPage(props: PageProps<"id">): Promise<ReactNode> {
  const { batch, details, path, name } = await loadBatch(props);
  if (!details.may.schedule) redirect(path);
  const t = await getTranslations("batches.repeat");
  const { schedule } = details;
  return (
    <>
      <PageHeader back={{ href: path, label: name }} title={t("title")} />
      <Card>
        <p className="max-w-xl">{t("about")}</p>
        {batch.leftOutCount > 0 && <Notice tone="warn">{t("leftOut", { count: batch.leftOutCount })}</Notice>}
        <Form action={scheduleAction} hidden={{ batch: batch.reference }}>
          <Field
            name="daysBefore"
            label={t("daysBefore")}
            hint={t("daysHint")}
            inputMode="numeric"
            className="input max-w-40"
            defaultValue={schedule?.daysBefore ?? 5}
          />
          <div className="flex flex-wrap gap-2">
            <Submit>{t(schedule ? "save" : "start")}</Submit>
            {schedule && (
              <Submit look="plain" name="stop" value="yes">
                {t("stop")}
              </Submit>
            )}
          </div>
        </Form>
      </Card>
    </>
  );
}
