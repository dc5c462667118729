import { getTranslations } from "next-intl/server";
import Link from "next/link";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import type { PageProps } from "@/app/_lib/params";
import { titled } from "@/app/_lib/words";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { MessagePage } from "@/components/message-page";
import { cancelAction } from "../actions";
import { loadBatch } from "../load";

export const generateMetadata = titled((t) => t("batches.cancel.title"));

export default async function CancelPage(props: PageProps<"id">): Promise<ReactNode> {
  const { batch, details, path, name } = await loadBatch(props);
  if (!details.may.cancel) redirect(path);
  const t = await getTranslations("batches.cancel");
  const count = details.shares.reduce((total, { unsent }) => total + unsent, 0);
  return (
    <MessagePage title={t("title")}>
      <p className="text-muted">
        {name} · <span className="reference">{batch.reference}</span>
      </p>
      <Form action={cancelAction} hidden={{ batch: batch.reference }}>
        <p>{batch.approvedAt ? t("approved", { count }) : t("unapproved")}</p>
        <div className="flex flex-wrap gap-2">
          <Submit look="danger">{t("submit")}</Submit>
          <Link href={path} className="button">
            {t("keep")}
          </Link>
        </div>
      </Form>
    </MessagePage>
  );
}
