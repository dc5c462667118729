import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Pager } from "@/components/list-controls";
import { Card, Empty, PageHeader } from "@/components/page";
import { listOpenExceptions } from "@/lib/core/exceptions";
import { ExceptionCard } from "./exception-card";

export const generateMetadata = titled((t) => t("exceptions.title"));

export default async function ExceptionsPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("programme.read");
  const page = positive((await queryOf(props)).page) ?? 1;
  const { items, more } = await listOpenExceptions(actor, page);
  const t = await getTranslations("exceptions");
  const now = new Date();
  return (
    <>
      <PageHeader title={t("title")} caption={t("caption")} />
      {items.map((exception) => (
        <ExceptionCard key={exception.id} exception={exception} now={now}>
          <Link href={`/exceptions/${exception.id}`} prefetch={false} className="button">
            {exception.proposedBy ? t("seeProposal", { name: exception.proposedBy }) : t("open")}
          </Link>
        </ExceptionCard>
      ))}
      {items.length === 0 && (
        <Card>
          <Empty title={t(page > 1 ? "noMore" : "empty")}>{t("emptyHint")}</Empty>
        </Card>
      )}
      <Pager path="/exceptions" query={{}} more={more} at={{ page }} />
    </>
  );
}
