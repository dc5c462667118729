import { getFormatter, getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { getWords } from "@/app/_lib/words";
import { Notice } from "@/components/notice";
import { timeFormat } from "@/components/values";
import { db } from "@/db/client";
import type { Role } from "@/db/schema/people";
import { payeeChangedBy } from "@/lib/batches/approval-rules";
import type { Batch } from "@/lib/batches/find-batch";
import { recentOutcomes } from "@/lib/batches/running";
import { waitOf } from "@/lib/batches/waiting";
import { holdersOf } from "@/lib/people/queries";
import { Act } from "./act";
import { pauseAction, resumeAction, retryAction } from "./actions";
import type { BatchView } from "./load";

async function whoCan(batch: Batch, role: Role, except: number[] = []): Promise<{ count: number; names: string }> {
  const found = [];
  for (const person of await holdersOf(role, batch.programme.organisationId)) {
    if (except.includes(person.id) || found.length === 6) continue;
    if (role !== "approver" || (await payeeChangedBy(db(), batch, person.id)) === undefined) found.push(person);
  }
  const names = (await getFormatter()).list(
    found.map(({ name }) => name),
    { type: "disjunction" },
  );
  return { count: found.length, names };
}

async function AwaitingApproval({ batch, details, path }: BatchView): Promise<ReactNode> {
  const [t, format, words] = await Promise.all([getTranslations("batches.waiting"), getFormatter(), getWords()]);
  const { approvals, approvalsNeeded: needed, may } = details;
  const others = await whoCan(batch, "approver", [...batch.editorIds, ...approvals.map(({ personId }) => personId)]);
  const review = may.sendBack && (
    <Link href={`${path}/approve`} prefetch={false} className={may.approve.ok ? "button button-main" : "button"}>
      {t(may.approve.ok ? "review" : "reviewOnly")}
    </Link>
  );
  return (
    <Notice tone="warn" title={t(may.approve.ok ? "approvalMine" : "approval")} actions={review}>
      {needed > 1 && (
        <p>
          {t("approvals", { needed, given: approvals.length, names: format.list(approvals.map(({ name }) => name)) })}
        </p>
      )}
      {(await waitOf(batch)) === "funds" && <p>{t("funds", await whoCan(batch, "treasurer"))}</p>}
      {may.approve.ok ? (
        <p>{t("approvalMineBody")}</p>
      ) : (
        may.approve.code !== "forbidden" && <p>{words.refusal(may.approve)}</p>
      )}
      {!may.approve.ok && <p>{others.count > 0 ? t("approvalBy", others) : t("approvalByNobody")}</p>}
    </Notice>
  );
}

async function Running({ batch, details: { approvals, shares, may } }: BatchView): Promise<ReactNode> {
  const [t, format] = await Promise.all([getTranslations("batches.waiting"), getFormatter()]);
  const actions = (
    <>
      {may.retry && (
        <Act batch={batch} action={retryAction}>
          {t("retry")}
        </Act>
      )}
      {may.pause && (
        <Act batch={batch} action={pauseAction}>
          {t("pause")}
        </Act>
      )}
      {may.resume && (
        <Act batch={batch} action={resumeAction} main>
          {t("resume")}
        </Act>
      )}
    </>
  );
  const approved = t("approvedBy", { names: format.list(approvals.map(({ name }) => name)) });
  if (batch.state === "scheduled") {
    const time = format.dateTime(batch.startAt ?? new Date(), { ...timeFormat, timeZone: batch.programme.timeZone });
    return (
      <Notice title={t("scheduled", { time })} actions={actions}>
        {approved} {t("scheduledBody")}
      </Notice>
    );
  }
  if (batch.state === "paused") {
    return (
      <Notice
        tone="warn"
        title={batch.pausedBy ? t("pausedBy", { name: batch.pausedBy }) : t("pausedItself", recentOutcomes(batch))}
        actions={actions}
      >
        {t("pausedBody", { count: shares.reduce((total, { unsent }) => total + unsent, 0) })}
      </Notice>
    );
  }
  return (
    <Notice title={approved} actions={actions}>
      {batch.cancelAsked && <p>{t("cancelling")}</p>}
      {shares.map(({ provider: { id, name, rail, paymentsPerMinute }, unsent, unconfirmed }) => (
        <p key={id} className="empty:hidden">
          {unsent + unconfirmed > 0 &&
            t(rail === "desk" ? "atDesk" : "atProvider", { count: unsent + unconfirmed, provider: name })}
          {unsent > 0 &&
            rail !== "desk" &&
            paymentsPerMinute !== null &&
            ` ${t("throttled", { count: paymentsPerMinute })}`}
        </p>
      ))}
    </Notice>
  );
}

/** Says what the batch is waiting for and who can act, or how it ended. */
export async function Waiting(view: BatchView): Promise<ReactNode> {
  const { batch, details, money } = view;
  const t = await getTranslations("batches.waiting");
  switch (batch.state) {
    case "checking":
      return (
        <Notice title={t("checking", { asking: batch.checkedAt && batch.programme.precheckAccounts ? "yes" : "no" })}>
          {t("checkingBody", { rows: batch.rowsRead })}
        </Notice>
      );
    case "needs_fixing": {
      const sentBack = batch.problemCount === 0 && batch.sentBack;
      return (
        <Notice tone="bad" title={sentBack ? t("sentBack", sentBack) : t("needsFixing")}>
          {details.may.recheck ? t("needsFixingMine") : t("needsFixingBy", await whoCan(batch, "payer"))}
        </Notice>
      );
    }
    case "awaiting_approval":
      return <AwaitingApproval {...view} />;
    case "scheduled":
    case "paused":
    case "paying":
      return <Running {...view} />;
    case "completed": {
      const retry = details.may.retry && (
        <Act batch={batch} action={retryAction} main>
          {t("retry")}
        </Act>
      );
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
    }
    case "cancelled":
      return (
        <Notice tone="plain" title={t("cancelled")}>
          {t("cancelledBody")}
        </Notice>
      );
  }
}
