import type { ReactNode } from "react";
import { sum } from "@/lib/core/money";
import { Parts, shareOf, type Part } from "./fills";

export interface ChartColumn {
  /** From the bottom up. */
  parts: Part[];
  /** A short figure above the column. */
  total: string;
  label: string;
  note?: ReactNode;
}

/** A narrow chart keeps only its latest columns, so that their labels need not shrink. */
const columnsWhenNarrow = 6;

/** Stacked columns that start from zero. It is only a picture: put a table of its figures after it. */
export function ColumnChart({ columns }: { columns: ChartColumn[] }): ReactNode {
  const heightOf = ({ parts }: ChartColumn): bigint => sum(parts.map(({ size }) => size));
  const tallest = columns.map(heightOf).reduce((most, height) => (height > most ? height : most), 0n);
  return (
    <div aria-hidden className="@container flex text-center text-xs tabular-nums sm:text-[0.8125rem]">
      {columns.map((column, at) => (
        <div key={at} className={`min-w-0 flex-1 ${at < columns.length - columnsWhenNarrow ? "hidden @xl:block" : ""}`}>
          <div className="flex h-44 items-end justify-center border-b border-edge pt-6">
            <div
              className="relative flex w-3/5 max-w-18 flex-col-reverse gap-px"
              style={{ height: shareOf(heightOf(column), tallest) }}
            >
              <Parts parts={column.parts} whole={heightOf(column)} />
              <span className="absolute -inset-x-6 bottom-full pb-1 font-semibold">{column.total}</span>
            </div>
          </div>
          <p className="px-1.5 pt-1.5 font-medium [overflow-wrap:normal]">{column.label}</p>
          <p className="text-muted">{column.note}</p>
        </div>
      ))}
    </div>
  );
}
