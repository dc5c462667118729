import { currencies } from "@/lib/core/money";
import type { ProgrammeEntry } from "@/lib/setup/programmes";
import type { ProviderEntry } from "@/lib/setup/providers";
import type messages from "@/messages/en/setup.json";
import { approvalsInWords, ceilingInWords, feesInWords, type Reader } from "../in-words";
import type { Section, Setting } from "./setting";

function worded({ words }: Reader, name: keyof typeof messages.controls): Pick<Setting, "name" | "label" | "hint"> {
  return { name, label: words(`setup.controls.${name}.label`), hint: words(`setup.controls.${name}.hint`) };
}

export function programmeControls(reader: Reader): Section[] {
  const { words } = reader;
  return [
    {
      title: words("setup.fields.payments"),
      settings: [
        {
          ...worded(reader, "ceiling"),
          kind: "decimal",
          optional: true,
          inWords: (entry) => ceilingInWords(reader, entry as ProgrammeEntry),
        },
        { ...worded(reader, "severalPerCycle"), kind: "flag" },
        { ...worded(reader, "combinePayments"), kind: "flag" },
      ],
    },
    {
      title: words("setup.fields.approval"),
      settings: [
        {
          ...worded(reader, "approvals"),
          kind: "rows",
          rowLabel: (number) => words("setup.fields.threshold", { number }),
          columns: [
            { kind: "decimal", name: "from", label: words("setup.fields.from") },
            { kind: "number", name: "approvers", label: words("setup.fields.approvers") },
          ],
          inWords: (entry) => approvalsInWords(reader, entry as ProgrammeEntry),
        },
        { ...worded(reader, "precheckAccounts"), kind: "flag" },
      ],
    },
    {
      title: words("setup.fields.pausing"),
      settings: [
        { ...worded(reader, "pauseAbovePercent"), kind: "number", initial: 20 },
        { ...worded(reader, "pauseAfterOutcomes"), kind: "number", initial: 100 },
      ],
    },
  ];
}

export function providerControls(reader: Reader): Setting[] {
  const { words } = reader;
  return [
    { ...worded(reader, "paymentsPerMinute"), kind: "number", optional: true },
    {
      ...worded(reader, "fees"),
      kind: "rows",
      rowLabel: (number) => words("setup.fields.fee", { number }),
      columns: [
        {
          kind: "choice",
          name: "currency",
          label: words("setup.fields.currency"),
          blank: words("setup.entry.none"),
          options: currencies.map((code) => ({ value: code, label: code })),
        },
        { kind: "decimal", name: "fixed", label: words("setup.fields.fixed") },
        { kind: "decimal", name: "percent", label: words("setup.fields.percent") },
      ],
      inWords: (entry) => feesInWords(reader, entry as ProviderEntry),
    },
  ];
}
