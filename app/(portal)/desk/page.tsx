import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Pager } from "@/components/list-controls";
import { Card, PageHeader } from "@/components/page";
import { listDeskSlices } from "@/lib/desk/queries";
import { DeskQueue } from "./desk-queue";
import { DeskTable } from "./desk-table";

export const generateMetadata = titled((t) => t("desk.title"));

export default async function DeskPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("desk.work");
  const t = await getTranslations("desk");
  const query = await queryOf(props);
  const page = positive(query.page) ?? 1;
  const finished = query.show === "finished" && (await listDeskSlices(actor, { open: false, page }));
  const other = (
    <Link className="button" href={finished ? "/desk" : "/desk?show=finished"}>
      {t(finished ? "queue.open.link" : "queue.finished.link")}
    </Link>
  );
  return (
    <>
      <PageHeader title={t("title")} caption={t("caption")} actions={other} />
      {finished ? (
        <Card title={t("queue.finished.title")} flush>
          <DeskTable lists={finished.items} open={false} />
          <Pager path="/desk" query={{ show: "finished" }} more={finished.more} at={{ page }} />
        </Card>
      ) : (
        <DeskQueue actor={actor} page={page} />
      )}
    </>
  );
}
