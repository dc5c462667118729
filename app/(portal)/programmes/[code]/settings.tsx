import { getLocale, getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { approvalsInWords, ceilingInWords } from "@/app/(portal)/setup/in-words";
import { Card, Facts } from "@/components/page";
import { cycleAt } from "@/lib/programmes/cycles";
import type { ProgrammeView } from "@/lib/programmes/queries";
import { programmeAsEntry } from "@/lib/setup/programmes";

export async function Settings({
  programme,
  mayChange,
}: {
  programme: ProgrammeView;
  mayChange: boolean;
}): Promise<ReactNode> {
  const t = await getTranslations("programmes");
  const rules = await getTranslations("setup.rules");
  const reader = { words: await getTranslations(), locale: await getLocale() };
  const entry = programmeAsEntry(programme, programme.organisation.code);
  const { code, pauseAbovePercent: percent, pauseAfterOutcomes: outcomes } = entry;
  const several = entry.combinePayments ? "combined" : "several";
  const change = mayChange && (
    <Link href={`/setup/programmes/${code}`} className="link">
      {t("settings.change")}
    </Link>
  );
  return (
    <Card title={t("settings.title")} actions={change}>
      <Facts
        facts={[
          { label: t("settings.code"), value: <span className="reference">{code}</span> },
          { label: t("settings.currency"), value: entry.currency },
          {
            label: t("settings.country"),
            value: new Intl.DisplayNames(reader.locale, { type: "region" }).of(entry.country),
          },
          { label: t("settings.timeZone"), value: entry.timeZone },
          { label: t("settings.period"), value: t(`periods.${entry.period}`) },
          { label: t("settings.cycle"), value: cycleAt(programme) },
          { label: rules("perCycle"), value: rules(entry.severalPerCycle ? several : "one") },
          { label: rules("ceiling"), value: ceilingInWords(reader, entry) },
          { label: rules("approval"), value: approvalsInWords(reader, entry).map((line) => <p key={line}>{line}</p>) },
          { label: rules("precheck"), value: rules(entry.precheckAccounts ? "prechecked" : "notPrechecked") },
          {
            label: rules("pausing"),
            value: percent === 100 ? rules("neverPauses") : rules("pauses", { percent, outcomes }),
          },
        ]}
      />
    </Card>
  );
}
