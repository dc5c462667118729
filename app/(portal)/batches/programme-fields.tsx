import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Field, Select } from "@/components/form/fields";
import { cycleAt } from "@/lib/programmes/cycles";
import type { Programme } from "@/lib/programmes/find-programme";

export function ProgrammeFields({ programmes, chosen }: { programmes: Programme[]; chosen?: string }): ReactNode {
  const t = useTranslations("batches");
  const example = [...new Set(programmes.map((programme) => cycleAt(programme)))].join(", ");
  return (
    <>
      <Select
        name="programme"
        label={t("fields.programme")}
        defaultValue={chosen}
        options={programmes.map(({ code, name, currency }) => ({ value: code, label: `${name} (${currency})` }))}
      />
      <Field name="cycle" label={t("fields.cycle")} optional hint={t("new.cycleHint", { example })} />
    </>
  );
}
