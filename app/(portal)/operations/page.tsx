import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission, shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Notice } from "@/components/notice";
import { Card, Empty, PageHeader, Stats } from "@/components/page";
import { Table, type Column } from "@/components/table";
import { Count, RecordLink } from "@/components/values";
import { can } from "@/lib/core/access/permissions";
import { total, type QueueFigures, type UnknownSlice } from "@/lib/operations/figures";
import { getOverview, type ProviderFigures } from "@/lib/operations/overview";
import { Age } from "./age";
import { DeadJobs } from "./dead-jobs";

export const generateMetadata = titled((t) => t("operations.title"));

function counting<Name extends string>(header: string, name: Name): Column<Record<Name, number>> {
  return { header, figure: true, cell: (row) => <Count value={row[name]} /> };
}

export default async function OperationsPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("operations.read");
  const query = await queryOf(props);
  const page = positive(query.page) ?? 1;
  const { workers, queues, providers, unknown, dead } = shown(await getOverview(actor, page));
  const t = await getTranslations("operations");
  const sumOf = (name: "lastMinute" | "lastHour" | "inFlight" | "unsent" | "unknown"): number =>
    total(providers, (row) => row[name]);
  const within = (ms?: number): string =>
    ms === Infinity ? t("providers.slower") : ms === undefined ? "–" : t("providers.ms", { ms });
  const all = (
    <Link href="/exceptions" prefetch={false} className="link">
      {t("unknown.all")}
    </Link>
  );

  return (
    <>
      <PageHeader
        title={t("title")}
        caption={t("caption")}
        actions={
          <Link href="/operations" prefetch={false} className="button">
            {t("refresh")}
          </Link>
        }
      />
      {query.queued && <Notice tone="good" title={t("dead.queued")} />}
      {workers === 0 && (
        <Notice tone="bad" title={t("noWorker")}>
          {t("noWorkerBody")}
        </Notice>
      )}
      <Stats
        stats={[
          { label: t("workers"), value: <Count value={workers} />, note: t("workersNote") },
          {
            label: t("lastMinute"),
            value: <Count value={sumOf("lastMinute")} />,
            note: t("lastHour", { count: sumOf("lastHour") }),
          },
          {
            label: t("inFlight"),
            value: <Count value={sumOf("inFlight")} />,
            note: t("unsent", { count: sumOf("unsent") }),
          },
          { label: t("unknown.title"), value: <Count value={sumOf("unknown")} />, note: t("unknown.note") },
        ]}
      />
      <Card title={t("queues.title")} flush>
        <Table<QueueFigures>
          caption={t("queues.title")}
          rows={queues}
          columns={[
            { header: t("queues.name"), cell: ({ name }) => name },
            ...(["ready", "delayed", "running", "dead"] as const).map((name) => counting(t(`queues.${name}`), name)),
            {
              header: t("queues.oldest"),
              figure: true,
              cell: (row) => (row.ready > 0 ? <Age seconds={row.oldestReadySeconds} /> : "–"),
            },
          ]}
        />
      </Card>
      <Card title={t("providers.title")} flush>
        <Table<ProviderFigures>
          caption={t("providers.title")}
          rows={providers}
          empty={<Empty title={t("providers.empty")}>{t("providers.emptyHint")}</Empty>}
          columns={[
            { header: t("providers.name"), cell: ({ name }) => name },
            ...(["lastHour", "calls", "errors"] as const).map((name) => counting(t(`providers.${name}`), name)),
            { header: t("providers.mean"), figure: true, cell: ({ meanMs }) => within(meanMs) },
            { header: t("providers.p95"), figure: true, cell: ({ p95Ms }) => within(p95Ms) },
          ]}
        />
      </Card>
      <Card title={t("unknown.title")} actions={unknown.more && all} flush>
        <Table<UnknownSlice>
          caption={t("unknown.title")}
          rows={unknown.items}
          empty={<Empty title={t("unknown.empty")}>{t("unknown.emptyHint")}</Empty>}
          columns={[
            {
              header: t("unknown.list"),
              cell: ({ id, subject }) => <RecordLink href={`/exceptions/${id}`}>{subject}</RecordLink>,
            },
            { header: t("providers.name"), cell: ({ provider }) => provider },
            counting(t("unknown.pending"), "pending"),
            { header: t("unknown.age"), figure: true, cell: ({ seconds }) => <Age seconds={seconds} /> },
          ]}
        />
      </Card>
      <DeadJobs dead={dead} page={page} mayRerun={can(actor, "operations.rerun")} />
    </>
  );
}
