import { useFormatter, useMessages, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { recordHref } from "@/app/_lib/record-href";
import { Table } from "@/components/table";
import { Tag } from "@/components/tag";
import { Aside, RecordLink } from "@/components/values";
import type { AuditRow } from "@/lib/core/audit/write";
import type { messages } from "@/messages/en";
import { Change } from "./change";

/** Each action's code, and its words. */
export function actionNames({ actions }: Pick<typeof messages, "actions">): Map<string, string> {
  return new Map(
    Object.entries(actions).flatMap(([group, names]) =>
      Object.entries(names).map(([name, words]) => [`${group}.${name}`, words] as const),
    ),
  );
}

export function TrailTable({ rows, empty }: { rows: AuditRow[]; empty: ReactNode }): ReactNode {
  const t = useTranslations("audit");
  const format = useFormatter();
  const words = useMessages();
  const actions = actionNames(words);
  const kinds = new Map(Object.entries(words.audit.kinds));
  // The trail keeps a refusal's code but not its details, so only wording without blanks can be quoted.
  const refusals = new Map(Object.entries(words.errors).filter(([, text]) => !text.includes("{")));

  const when = ({ id, at }: AuditRow): ReactNode => (
    <>
      <time dateTime={at.toISOString()} className="whitespace-nowrap">
        {format.dateTime(at, { dateStyle: "medium" })} <Aside>{format.dateTime(at, { timeStyle: "long" })}</Aside>
      </time>
      <Aside>{t("row", { id: String(id) })}</Aside>
    </>
  );
  const who = ({ actor, actorName, via, address }: AuditRow): ReactNode => (
    <>
      {actor === "system:worker" ? t("system") : actor === "stranger" ? t("stranger") : actorName}
      <Aside>{t("via", { via })}</Aside>
      <Aside>{address}</Aside>
    </>
  );
  const what = ({ action, subjectKind, subject, outcome, change }: AuditRow): ReactNode => {
    const href = subjectKind && subject && !outcome.endsWith("not_found") && recordHref(subjectKind, subject);
    return (
      <>
        <span className="font-medium">{actions.get(action) ?? action}</span>
        {subjectKind && subjectKind !== "books" && (
          <p className="py-0.5 text-sm">
            <span className="text-muted">{kinds.get(subjectKind) ?? subjectKind}:</span>{" "}
            {href ? <RecordLink href={href}>{subject}</RecordLink> : <span className="reference">{subject}</span>}
          </p>
        )}
        <Change change={change} />
      </>
    );
  };
  const outcomeOf = ({ outcome, requestId }: AuditRow): ReactNode => (
    <div className="md:w-60">
      <Tag tone={outcome === "ok" ? "good" : "bad"}>{t(outcome === "ok" ? "done" : "refused")}</Tag>
      {outcome !== "ok" && (
        <p className="text-sm">
          {refusals.has(outcome) ? <q>{refusals.get(outcome)}</q> : outcome.replaceAll("_", " ")}
        </p>
      )}
      {requestId && (
        <p className="pt-0.5 text-xs text-muted">
          {t("request")} <span className="reference">{requestId}</span>
        </p>
      )}
    </div>
  );

  return (
    <Table
      caption={t("title")}
      rows={rows}
      empty={empty}
      columns={[
        { header: t("when"), cell: when },
        { header: t("who"), cell: who },
        { header: t("what"), cell: what },
        { header: t("outcome"), cell: outcomeOf },
      ]}
    />
  );
}
