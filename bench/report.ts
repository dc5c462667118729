const lines: { measure: string; figure: string; target: string; met: boolean }[] = [];

export const seconds = (value: number): string => `${value.toFixed(1)} s`;
export const count = (value: number): string => value.toLocaleString("en");

export function stage(name: string, figure: string): void {
  console.log(`  ${name.padEnd(46)} ${figure}`);
}

export function target(measure: string, figure: string, wanted: string, met: boolean): void {
  lines.push({ measure, figure, target: wanted, met });
}

/** A time that may be at most `most` times another. */
export function ratioTarget(measure: string, value: number, base: number, baseName: string, most: number): void {
  target(
    measure,
    `${seconds(value)}, ${(value / base).toFixed(2)} ×`,
    `at most ${most} × ${baseName}`,
    value <= base * most,
  );
}

/** Prints the targets as a Markdown table. Gives whether all were met. */
export function printTargets(): boolean {
  const table = [
    ["Measure", "Result", "Target", "Met"],
    ...lines.map(({ measure, figure, target, met }) => [measure, figure, target, met ? "yes" : "NO"]),
  ];
  const widths = [0, 1, 2, 3].map((column) => Math.max(...table.map((row) => row[column]?.length ?? 0)));
  table.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  console.log(
    `\n${table.map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`).join("\n")}`,
  );
  return lines.every(({ met }) => met);
}
