import { getFormatter, getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { getWords } from "@/app/_lib/words";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { holdersOf } from "@/lib/people/queries";
import { retryAction } from "./actions";
import type { BatchView } from "./load";

async function AwaitingApproval({ batch, details, path }: BatchView): Promise<ReactNode> {
  const [t, format, words] = await Promise.all([getTranslations("batches.waiting"), getFormatter(), getWords()]);
  const mine = details.may.approve;
  if (mine.ok) {
    const review = (
      <Link href={`${path}/approve`} prefetch={false} className="button button-main">
        {t("review")}
      </Link>
    );
    return (
      <Notice tone="warn" title={t("approvalMine")} actions={review}>
        {t("approvalMineBody")}
      </Notice>
    );
  }
  const spent = [...batch.editorIds, ...details.approvals.map(({ personId }) => personId)];
  const others = (await holdersOf("approver", batch.programme.organisationId)).filter(({ id }) => !spent.includes(id));
  const names = format.list(
    others.slice(0, 6).map(({ name }) => name),
    { type: "disjunction" },
  );
  return (
    <Notice tone="warn" title={t("approval")}>
      {mine.code !== "forbidden" && <p>{words.refusal(mine)}</p>}
      <p>{others.length > 0 ? t("approvalBy", { names }) : t("approvalByNobody")}</p>
    </Notice>
  );
}

/** Says what the batch is waiting for and who can act, or how it ended. */
export async function Waiting(view: BatchView): Promise<ReactNode> {
  const { batch, details, money } = view;
  const [t, format] = await Promise.all([getTranslations("batches.waiting"), getFormatter()]);
  const retry = details.may.retry && (
    <Form action={retryAction} hidden={{ batch: batch.reference }}>
      <Submit look={batch.finishedAt ? "main" : "plain"}>{t("retry")}</Submit>
    </Form>
  );

  switch (batch.state) {
    case "checking":
      return <Notice title={t("checking")}>{t("checkingBody", { rows: batch.rowsRead })}</Notice>;
    case "needs_fixing":
      return (
        <Notice tone="bad" title={t("needsFixing")}>
          {t("needsFixingBody", { mine: details.may.recheck ? "yes" : "no" })}
        </Notice>
      );
    case "awaiting_approval":
      return <AwaitingApproval {...view} />;
    case "scheduled":
    case "paused":
    case "paying":
      return (
        <Notice
          title={t("approvedBy", { names: format.list(details.approvals.map(({ name }) => name)) })}
          actions={retry}
        >
          {batch.cancelAsked && <p>{t("cancelling")}</p>}
          {details.shares.map(({ provider, unsent, unconfirmed }) => {
            const count = unsent + unconfirmed;
            return (
              count > 0 && (
                <p key={provider.id}>
                  {t(provider.rail === "desk" ? "atDesk" : "atProvider", { count, provider: provider.name })}
                </p>
              )
            );
          })}
        </Notice>
      );
    case "completed":
      return (
        <Notice
          tone={batch.failedCount > 0 ? "warn" : "good"}
          title={t("completed", { failed: batch.failedCount })}
          actions={retry}
        >
          <p>{t("completedBody", { paid: batch.paidCount, total: money(batch.paidMinor) })}</p>
          {batch.failedCount > 0 && details.retries.length === 0 && <p>{t("failedBody")}</p>}
        </Notice>
      );
    case "cancelled":
      return (
        <Notice tone="plain" title={t("cancelled")}>
          {t("cancelledBody")}
        </Notice>
      );
  }
}
