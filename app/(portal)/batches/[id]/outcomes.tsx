import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Stats } from "@/components/page";
import { Money } from "@/components/values";
import { outcomesOf } from "@/lib/batches/outcomes";
import type { BatchView } from "./load";

const colours = {
  paid: "bg-accent",
  failed: "bg-bad",
  returned: "bg-warn",
  cancelled: "bg-edge",
  pending: "bg-line",
} as const;
const statuses = Object.keys(colours) as (keyof typeof colours)[];

/** Counts and sums that add up to the batch. */
export function Outcomes({ batch }: BatchView): ReactNode {
  const t = useTranslations("batches");
  const outcomes = outcomesOf(batch);
  const stat = (
    label: string,
    { count, totalMinor }: { count: number; totalMinor: bigint },
  ): Parameters<typeof Stats>[0]["stats"][number] => ({
    label,
    value: <Money minor={totalMinor} currency={batch.programme.currency} />,
    note: t("paymentCount", { count }),
  });
  const shown = statuses.filter(
    (status) => batch.approvedAt && (outcomes[status].count > 0 || (status !== "returned" && status !== "cancelled")),
  );
  const counts = {
    count: batch.count,
    paid: outcomes.paid.count,
    failed: outcomes.failed.count,
    pending: outcomes.pending.count,
  };

  return (
    <div className="space-y-3">
      <Stats
        stats={[
          stat(t("fields.total"), batch),
          ...shown.map((status) => stat(t(`statuses.${status}`), outcomes[status])),
        ]}
      />
      {batch.approvedAt && (
        <div
          role="img"
          aria-label={t("page.outcomeBar", counts)}
          className="flex h-2.5 gap-0.5 overflow-hidden rounded-full"
        >
          {statuses.map(
            (status) =>
              outcomes[status].count > 0 && (
                <div
                  key={status}
                  className={`min-w-1 ${colours[status]}`}
                  style={{ flexGrow: outcomes[status].count }}
                />
              ),
          )}
        </div>
      )}
    </div>
  );
}
