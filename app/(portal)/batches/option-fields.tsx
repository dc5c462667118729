import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Choice, Field } from "@/components/form/fields";
import type { Batch } from "@/lib/batches/find-batch";
import { toDecimal } from "@/lib/core/money";

/** As a `datetime-local` field holds it. Swedish is the locale whose dates are in ISO order. */
function localTime(at: Date, timeZone: string): string {
  return at.toLocaleString("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" }).replace(" ", "T");
}

interface OptionFieldsProps {
  timeZones: string[];
  /** Fills the fields in. */
  batch?: Batch;
  /** A single payment has no file to declare figures for. */
  declared?: boolean;
}

export function OptionFields({ timeZones, batch, declared = true }: OptionFieldsProps): ReactNode {
  const t = useTranslations("batches.options");
  const narrow = "input block max-w-60";
  return (
    <>
      <Field
        type="datetime-local"
        name="startAt"
        label={t("startAt")}
        hint={t("startHint", { zones: [...new Set(timeZones)].join(", ") })}
        optional
        className={narrow}
        defaultValue={batch?.startAt ? localTime(batch.startAt, batch.programme.timeZone) : undefined}
      />
      <Choice
        name="priority"
        value="urgent"
        label={t("urgent")}
        hint={t("urgentHint")}
        defaultChecked={batch?.urgent}
      />
      {declared && (
        <>
          <Field
            name="declaredCount"
            label={t("declaredCount")}
            hint={t("declaredHint")}
            optional
            inputMode="numeric"
            className={narrow}
            defaultValue={batch?.declaredCount ?? undefined}
          />
          <Field
            name="declaredTotal"
            label={t("declaredTotal")}
            hint={t("amountHint")}
            optional
            inputMode="decimal"
            className={narrow}
            defaultValue={batch?.declaredMinor ? toDecimal(batch.declaredMinor, batch.programme.currency) : undefined}
          />
        </>
      )}
    </>
  );
}
