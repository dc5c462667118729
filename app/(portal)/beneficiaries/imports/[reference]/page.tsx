import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { hrefWith, Pager } from "@/components/list-controls";
import { Live } from "@/components/live";
import { Notice } from "@/components/notice";
import { PageHeader, Stats } from "@/components/page";
import { ProblemList } from "@/components/problem-list";
import { Count, Time } from "@/components/values";
import { getImport, progressOf } from "@/lib/beneficiaries/import-queries";
import { canInProgramme } from "@/lib/core/access/permissions";
import { listProblems } from "@/lib/core/problems";
import { ImportTag } from "../../import-tag";
import { Stopped } from "./stopped";

export const generateMetadata = titled((t) => t("beneficiaries.imported.pageTitle"));

export default async function ImportResultPage(props: PageProps<"reference">): Promise<ReactNode> {
  const actor = await requireActor();
  const upload = shown(await getImport(actor, (await props.params).reference));
  const t = await getTranslations("beneficiaries.imported");
  const { reference, status, programme, rowsRead, added, changed, problemCount, warningCount } = upload;
  const path = `/beneficiaries/imports/${reference}`;
  const page = positive((await queryOf(props)).page) ?? 1;
  const problems = problemCount + warningCount > 0 && (await listProblems(reference, page));
  const counts = { added, changed, unchanged: rowsRead - added - changed, warnings: warningCount };
  const payersNextStep = (href: string, label: string): ReactNode =>
    canInProgramme(actor, "beneficiary.change", programme) && (
      <Link className="button button-main" href={hrefWith(href, { programme: programme.code })}>
        {label}
      </Link>
    );
  const onwards = (
    <>
      <Link className="button" href="/beneficiaries">
        {t("see")}
      </Link>
      {payersNextStep("/batches/new", t("newBatch"))}
    </>
  );
  const problemList = problems && (
    <ProblemList
      problems={problems.items}
      count={problemCount}
      title={status === "done" ? t("warningCount", { count: warningCount }) : undefined}
      downloadHref={`${path}/problems`}
      pager={<Pager path={path} query={{}} more={problems.more} at={{ page }} />}
    />
  );

  return (
    <>
      <PageHeader
        back={{ href: "/beneficiaries/import", label: t("back") }}
        title={t("title", { reference })}
        tag={<ImportTag status={status} />}
        caption={t.rich("caption", {
          file: upload.fileName ?? t("unnamed"),
          programme: programme.name,
          name: upload.actorName,
          time: () => <Time at={upload.createdAt} timeZone={programme.timeZone} />,
        })}
      />
      {status === "checking" && (
        <Notice title={t("checking")}>
          <p>{t("progress", { rows: rowsRead })}</p>
          <Live url={`${path}/live`} version={progressOf(upload)} />
        </Notice>
      )}
      {status === "needs_fixing" && (
        <Stopped
          actor={actor}
          upload={upload}
          uploadAgain={payersNextStep("/beneficiaries/import", t("again"))}
          problems={problemList}
        />
      )}
      {status === "done" && (
        <>
          <Notice tone="good" title={t("finished")} actions={onwards}>
            {t("finishedBody", { rows: rowsRead })}
          </Notice>
          <Stats
            stats={(["added", "changed", "unchanged", "warnings"] as const).map((name) => ({
              label: t(name),
              value: <Count value={counts[name]} />,
            }))}
          />
          {problemList}
        </>
      )}
    </>
  );
}
