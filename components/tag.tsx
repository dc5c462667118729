import type { ReactNode } from "react";

export type Tone = "plain" | "info" | "good" | "warn" | "bad";

export const toneClasses: Record<Tone, string> = {
  plain: "bg-line/60 text-ink",
  info: "bg-info-soft text-info",
  good: "bg-accent-soft text-accent",
  warn: "bg-warn-soft text-warn",
  bad: "bg-bad-soft text-bad",
};

/** A status. The words carry the meaning, and the colour only helps. */
export function Tag({ tone = "plain", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span
      className={`inline-block rounded-full px-2.5 py-0.5 text-[0.8125rem] font-semibold whitespace-nowrap ${toneClasses[tone]}`}
    >
      {children}
    </span>
  );
}
