import type { ReactNode } from "react";

export interface Column<Row> {
  header: string;
  cell(row: Row): ReactNode;
  /** Amounts and counts, which align right. */
  figure?: boolean;
}

interface TableProps<Row> {
  /** For screen readers. */
  caption: string;
  rows: Row[];
  columns: (Column<Row> | false)[];
  /** Shown in place of a table with no rows. */
  empty?: ReactNode;
}

export function Table<Row>({ caption, rows, columns, empty }: TableProps<Row>): ReactNode {
  if (rows.length === 0) return empty;
  const shown = columns.filter((column) => column !== false);
  return (
    <table className="table-of-rows">
      <caption className="sr-only">{caption}</caption>
      <thead>
        <tr>
          {shown.map(({ header, figure }) => (
            <th key={header} scope="col" className={figure ? "figure" : undefined}>
              {header}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, at) => (
          <tr key={at}>
            {shown.map(({ header, figure, cell }) => (
              <td key={header} data-label={header} className={figure ? "figure" : undefined}>
                <div className="min-w-0">{cell(row)}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
