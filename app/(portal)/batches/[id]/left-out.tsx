import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { positive, type Query } from "@/app/_lib/params";
import { Pager } from "@/components/list-controls";
import { ProblemList } from "@/components/problem-list";
import { leftOutSubject } from "@/lib/batches/leave-out";
import { listProblems } from "@/lib/core/problems";
import type { BatchView } from "./load";

/** The rows that a payer chose not to pay, each with its problem. */
export async function LeftOut({ batch, path, query = {} }: BatchView & { query?: Query }): Promise<ReactNode> {
  if (batch.leftOutCount === 0) return null;
  const t = await getTranslations("batches.leftOut");
  const page = positive(query.page) ?? 1;
  const { items, more } = await listProblems(leftOutSubject(batch), page);
  return (
    <ProblemList
      title={t("count", { count: batch.leftOutCount })}
      problems={items}
      count={batch.leftOutCount}
      downloadHref={`${path}/left-out.csv`}
      pager={<Pager path={`${path}/left-out`} query={query} more={more} at={{ page }} />}
    />
  );
}
