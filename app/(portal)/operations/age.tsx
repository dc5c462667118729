import { useFormatter } from "next-intl";
import type { ReactNode } from "react";

const units = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;

/** In the largest unit of which there are at least two. */
export function Age({ seconds }: { seconds: number }): ReactNode {
  const [unit, size] = units.find(([, size]) => seconds >= 2 * size) ?? ["second", 1];
  return useFormatter().number(Math.floor(seconds / size), { style: "unit", unit, unitDisplay: "long" });
}
