import type { CSSProperties, ReactNode } from "react";

const stripes = "repeating-linear-gradient(135deg, var(--color-info) 0 1.5px, var(--color-info-soft) 1.5px 5px)";

/** Those used together differ in pattern as well as colour, so a chart still reads in grey or on paper. */
const fills = {
  solid: { background: "var(--color-accent)" },
  striped: { background: stripes },
  outlined: { background: "var(--color-bad-soft)", boxShadow: "inset 0 0 0 1.5px var(--color-bad)" },
  hollow: { background: "var(--color-page)", boxShadow: "inset 0 0 0 1px var(--color-edge)" },
} satisfies Record<string, CSSProperties>;

export type Fill = keyof typeof fills;

export interface Part {
  fill: Fill;
  /** A count, or minor units. */
  size: bigint;
}

function fillStyle(fill: Fill): CSSProperties {
  return { ...fills[fill], printColorAdjust: "exact", forcedColorAdjust: "none" };
}

/** A CSS length. Worked out in whole numbers, as the sizes may be money. */
export function shareOf(size: bigint, whole: bigint): string {
  return `${whole > 0n ? Number((size * 10_000n) / whole) / 100 : 0}%`;
}

/** The parts of one bar, for a flex box. However small a part is, it stays visible. */
export function Parts({ parts, whole }: { parts: Part[]; whole: bigint }): ReactNode {
  return parts
    .filter(({ size }) => size > 0n)
    .map(({ fill, size }) => (
      <span key={fill} className="min-h-1 min-w-1" style={{ ...fillStyle(fill), flexBasis: shareOf(size, whole) }} />
    ));
}

/** Names a fill. */
export function Key({ fill, children }: { fill: Fill; children: ReactNode }): ReactNode {
  return (
    <span className="inline-flex items-center gap-1.5 text-sm text-muted">
      <span className="size-3 shrink-0 rounded-xs" style={fillStyle(fill)} />
      {children}
    </span>
  );
}
