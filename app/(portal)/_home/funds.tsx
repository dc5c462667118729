import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { Card, Empty } from "@/components/page";
import { Table } from "@/components/table";
import { Tag } from "@/components/tag";
import { Money } from "@/components/values";
import { awaitedFunds } from "@/lib/batches/queries";
import type { Actor } from "@/lib/core/access/actor";
import { canInProgramme } from "@/lib/core/access/permissions";
import { listProgrammes } from "@/lib/programmes/queries";

/** A treasurer's question: can each programme pay what is about to be approved? */
export async function Funds({ actor }: { actor: Actor }): Promise<ReactNode> {
  const t = await getTranslations("home.funds");
  const [programmes, awaited] = await Promise.all([listProgrammes(actor), awaitedFunds(actor)]);
  const rows = programmes
    .filter((programme) => canInProgramme(actor, "programme.fund", programme))
    .map((programme) => ({ ...programme, ...programme.balances, waiting: awaited.get(programme.id) ?? 0n }));
  return (
    <Card title={t("title")} flush>
      <Table
        caption={t("title")}
        rows={rows}
        empty={<Empty title={t("empty")} />}
        columns={[
          {
            header: t("programme"),
            cell: ({ code, name, waiting, available }) => (
              <>
                <Link href={`/programmes/${code}`} prefetch={false} className="link">
                  {name}
                </Link>{" "}
                {waiting > available && <Tag tone="bad">{t("short")}</Tag>}
              </>
            ),
          },
          ...(["available", "waiting", "held"] as const).map((kind) => ({
            header: t(kind),
            figure: true,
            cell: (row: (typeof rows)[number]) => <Money minor={row[kind]} currency={row.currency} />,
          })),
          {
            header: t("action"),
            figure: true,
            cell: ({ code }) => (
              <Link href={`/programmes/${code}/fund`} prefetch={false} className="link">
                {t("record")}
              </Link>
            ),
          },
        ]}
      />
    </Card>
  );
}
