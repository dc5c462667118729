import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { requireActor } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { MessagePage } from "@/components/message-page";
import { Notice } from "@/components/notice";
import { PageHeader } from "@/components/page";
import { can } from "@/lib/core/access/permissions";
import { listOpenExceptions } from "@/lib/core/exceptions";
import { BatchQueues } from "./_home/batch-queues";
import { Funds } from "./_home/funds";
import { Proposals } from "./_home/proposals";
import { DeskQueue } from "./desk/desk-queue";
import { SetupTasks } from "./setup/setup-tasks";
import { WhomToAsk } from "./whom-to-ask";

export const generateMetadata = titled((t) => t("home.title"));

function button(href: string, label: string, look = "button"): ReactNode {
  return (
    <Link href={href} prefetch={false} className={look}>
      {label}
    </Link>
  );
}

/** One section for each of the person's roles, with what waits for them first. */
export default async function HomePage(): Promise<ReactNode> {
  const actor = await requireActor();
  const t = await getTranslations();
  if (actor.grants.length === 0) {
    return (
      <MessagePage title={t("shell.noRole.title")}>
        <p>{t("shell.noRole.body", { name: actor.name })}</p>
        <WhomToAsk actor={actor} />
      </MessagePage>
    );
  }
  const exceptions = await listOpenExceptions(actor);
  const payerActions = can(actor, "batch.prepare") && (
    <>
      {button("/beneficiaries/import", t("home.importBeneficiaries"))}
      {button("/batches/new", t("batches.new.title"), "button button-main")}
    </>
  );

  return (
    <>
      <PageHeader title={t("home.greeting", { name: actor.name })} caption={t("home.caption")} actions={payerActions} />
      {exceptions.items.length > 0 && (
        <Notice
          tone="warn"
          title={t("home.exceptions", { count: exceptions.items.length, more: exceptions.more ? "yes" : "no" })}
          actions={button("/exceptions", t("home.exceptionsLink"))}
        >
          {t("home.exceptionsBody")}
        </Notice>
      )}
      {can(actor, "audit.read") && (
        <Notice tone="good" title={t("home.books.title")} actions={button("/audit", t("home.books.link"))}>
          {t("home.books.body")}
        </Notice>
      )}
      {can(actor, "exception.confirm") && <Proposals actor={actor} />}
      {can(actor, "desk.work") && <DeskQueue actor={actor} />}
      {can(actor, "setup.change") && <SetupTasks actor={actor} />}
      {can(actor, "programme.fund") && <Funds actor={actor} />}
      {can(actor, "programme.read") && <BatchQueues actor={actor} />}
    </>
  );
}
