import { getFormatter, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Tag } from "@/components/tag";
import { Aside, RecordLink } from "@/components/values";
import { findingKinds, outlierFactor, recentChangeDays, reviewOf } from "@/lib/batches/review";
import type { BatchView } from "../load";

interface Point {
  title: string;
  unusual: boolean;
  detail?: ReactNode;
}

/** What is unusual about the batch, with the points that need a look first. */
export async function Findings({ batch, details, path, money }: BatchView): Promise<ReactNode> {
  const [t, format, review] = await Promise.all([getTranslations("batches.review"), getFormatter(), reviewOf(batch)]);
  const { lastCycle, sameContent } = review;
  const params = { days: recentChangeDays, factor: outlierFactor, median: money(BigInt(review.medianMinor)) };

  function sinceLastCycle(): Point {
    if (!lastCycle?.count) return { title: t("firstCycle"), unusual: false };
    const before = BigInt(lastCycle.totalMinor);
    const rest = BigInt(review.restOfCycleMinor);
    const change = batch.totalMinor + rest - before;
    // Only the ratio becomes a float, for its one decimal on screen.
    const share = Number((change * 1000n) / before) / 1000;
    return {
      title: t("lastCycle", {
        label: lastCycle.label,
        shared: rest > 0n ? "yes" : "no",
        direction: change > 0n ? "up" : change < 0n ? "down" : "same",
        change: money(change < 0n ? -change : change),
        share: format.number(Math.abs(share), { style: "percent", maximumFractionDigits: 1 }),
      }),
      // Less than a whole cycle is usual for a retry or a single payment.
      unusual: share > 0.1 || (share < -0.1 && !batch.typed && !batch.retryOfId),
      detail: <Aside>{t("lastCycleWas", { count: lastCycle.count, total: money(before), now: batch.count })}</Aside>,
    };
  }

  const points: Point[] = [
    {
      title: t("sameContent", { count: sameContent.length }),
      unusual: sameContent.some(({ cycle }) => cycle === batch.cycle || batch.copyOfId === null),
      detail: sameContent.map(({ reference, cycle }) => (
        <Aside key={reference}>
          <RecordLink href={`/batches/${reference}`}>{reference}</RecordLink> · {cycle}
        </Aside>
      )),
    },
    sinceLastCycle(),
    ...findingKinds.map((kind) => ({
      title: t(kind, { count: review[kind].count, ...params }),
      unusual: review[kind].count > 0,
      detail: (
        <Aside>
          {review[kind].first.length > 0 && (
            <span className="flex flex-wrap gap-x-4 gap-y-1">
              {review[kind].first.map(({ row, payeeId, amountMinor }) => (
                <span key={row}>
                  <RecordLink href={`${path}/payments/${row}`}>{payeeId}</RecordLink> {money(BigInt(amountMinor))}
                </span>
              ))}
              {review[kind].count > review[kind].first.length &&
                t("more", { count: review[kind].count - review[kind].first.length })}
            </span>
          )}
        </Aside>
      ),
    })),
  ];
  if (review.absentPayees > 0) points.push({ title: t("absentPayees", { count: review.absentPayees }), unusual: true });
  if (details.copyOf?.leftOutCount) {
    const { reference, leftOutCount: count } = details.copyOf;
    const detail = <RecordLink href={`/batches/${reference}/left-out`}>{reference}</RecordLink>;
    points.push({ title: t("leftOutOfSource", { count }), unusual: true, detail });
  }
  if (batch.uncheckedAccounts !== null) {
    points.push({ title: t("unchecked", { count: batch.uncheckedAccounts }), unusual: batch.uncheckedAccounts > 0 });
  }

  return (
    <ul className="divide-y divide-line">
      {points
        .toSorted((one, other) => Number(other.unusual) - Number(one.unusual))
        .map(({ title, unusual, detail }) => (
          <li key={title} className="flex items-start justify-between gap-4 px-4 py-2.5 md:px-5">
            <div className="min-w-0">
              <p className={unusual ? "font-semibold" : undefined}>{title}</p>
              {detail}
            </div>
            <Tag tone={unusual ? "warn" : "plain"}>{t(unusual ? "look" : "fine")}</Tag>
          </li>
        ))}
    </ul>
  );
}
