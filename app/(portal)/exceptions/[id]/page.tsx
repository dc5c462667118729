import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Notice } from "@/components/notice";
import { Card, PageHeader } from "@/components/page";
import { Timeline, type Moment } from "@/components/timeline";
import { canOnException } from "@/lib/core/exceptions";
import { getException } from "@/lib/decisions/queries";
import { ExceptionCard } from "../exception-card";
import { OpenProposal } from "./open-proposal";
import { ProposeForm } from "./propose-form";
import { WaitingTable } from "./waiting-table";

export const generateMetadata = titled((t) => t("exceptions.one"));

export default async function ExceptionPage(props: PageProps<"id">): Promise<ReactNode> {
  const actor = await requireActor();
  const after = positive((await queryOf(props)).after);
  const file = shown(await getException(actor, positive((await props.params).id) ?? 0, after));
  const t = await getTranslations("exceptions");
  const eventTitle = await getTranslations("batches.payment.events");
  const { exception, remedy, open, events, earlier } = file;
  const isUndecided = remedy !== "none" && !open;
  const mayPropose = isUndecided && canOnException(actor, "exception.propose", exception);
  const moments = [
    ...events.map(({ at, kind, detail }): Moment => ({ at, title: eventTitle(kind), detail })),
    ...earlier.flatMap(({ askedAt, askedBy, reason, answeredAt, answeredBy, state, note }): Moment[] => [
      { at: askedAt, title: t("history.proposed", { name: askedBy }), detail: reason },
      ...(answeredAt
        ? [{ at: answeredAt, title: t("history.answered", { state, name: answeredBy ?? "" }), detail: note }]
        : []),
    ]),
    ...(exception.closedAt ? [{ at: exception.closedAt, title: t("history.closed") }] : []),
  ].sort((one, other) => one.at.getTime() - other.at.getTime());

  return (
    <>
      <PageHeader
        title={t("about", { subject: exception.subject })}
        back={{ href: "/exceptions", label: t("title") }}
      />
      {exception.closedAt ? (
        <Notice tone="good" title={t("closed")}>
          {t(earlier[0]?.state === "confirmed" ? "closedByPeople" : "closedByProvider")}
        </Notice>
      ) : (
        <ExceptionCard exception={exception} now={new Date()} />
      )}
      <OpenProposal actor={actor} file={file} />
      {mayPropose && <ProposeForm file={file} after={after} />}
      {isUndecided && !mayPropose && <Notice>{t("whoProposes")}</Notice>}
      {!exception.closedAt && exception.kind === "outcome_unknown" && remedy === "none" && (
        <Notice>{t("nothingToDecide")}</Notice>
      )}
      {!mayPropose && file.waiting.items.length > 0 && (
        <Card title={t("waiting.title")} flush>
          <WaitingTable file={file} after={after} />
        </Card>
      )}
      {moments.length > 0 && (
        <Card title={t("history.title")}>
          <Timeline moments={moments} timeZone={exception.timeZone} />
        </Card>
      )}
    </>
  );
}
