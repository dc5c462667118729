import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Problem } from "@/lib/core/tables/problem";
import { Card } from "./page";
import { Table } from "./table";

interface ProblemListProps {
  problems: Problem[];
  /** How many there are in all, on every page. */
  count: number;
  title?: string;
  downloadHref?: string;
  pager?: ReactNode;
}

/** What is wrong with a file, by row and column, and how to put it right. */
export function ProblemList({ problems, count, title, downloadHref, pager }: ProblemListProps): ReactNode {
  const t = useTranslations("ui.problems");
  const faults = useTranslations("faults");
  const heading = title ?? t("title", { count });
  const download = downloadHref && (
    <a className="link" href={downloadHref}>
      {t("download")}
    </a>
  );
  return (
    <Card title={heading} actions={download} flush>
      <Table
        caption={heading}
        rows={problems}
        columns={[
          { header: t("row"), cell: ({ row }) => <span className="whitespace-nowrap">{row || t("wholeFile")}</span> },
          {
            header: t("column"),
            cell: ({ column }) => column && <span className="reference whitespace-nowrap">{column}</span>,
          },
          { header: t("what"), cell: ({ code, params }) => faults(code, params) },
        ]}
      />
      {pager}
    </Card>
  );
}
