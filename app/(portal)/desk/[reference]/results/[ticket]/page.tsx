import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import { getWords, titled } from "@/app/_lib/words";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Pager } from "@/components/list-controls";
import { Notice } from "@/components/notice";
import { Card, PageHeader, Stats } from "@/components/page";
import { ProblemList } from "@/components/problem-list";
import { ReadingQuestion } from "@/components/reading-question";
import { Money } from "@/components/values";
import { sum } from "@/lib/core/money";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { groupByEffect, type Comparison } from "@/lib/desk/compare-results";
import { getDeskSlice, type DeskSlice } from "@/lib/desk/queries";
import { previewResultFile } from "@/lib/desk/result-files";
import { answerAction, applyFileAction } from "../../actions";
import { ResultUpload } from "../../result-upload";
import { AnswersUsed } from "./answers-used";
import { ComparedTable } from "./compared-table";

export const generateMetadata = titled((t) => t("desk.preview.title"));

interface PreviewProps {
  list: DeskSlice;
  ticket: string;
  comparison: Comparison;
  page: number;
}

function paged<Row>(rows: Row[], { list, ticket, page }: PreviewProps): Page<Row> & { pager: ReactNode } {
  const found = pageOf(rows.slice((page - 1) * pageSize));
  const path = `/desk/${list.reference}/results/${ticket}`;
  return { ...found, pager: <Pager path={path} query={{}} more={found.more} at={{ page }} /> };
}

async function Problems(props: PreviewProps): Promise<ReactNode> {
  const t = await getTranslations("desk.preview");
  const { problems } = props.comparison;
  const { items, pager } = paged(problems, props);
  return (
    <>
      <Notice tone="bad" title={t("problems")}>
        {t("problemsBody")}
      </Notice>
      <ProblemList problems={items} count={problems.length} pager={pager} />
      <ResultUpload reference={props.list.reference} title={t("again")} />
    </>
  );
}

async function Preview(props: PreviewProps): Promise<ReactNode> {
  const { list, ticket, comparison } = props;
  const t = await getTranslations("desk");
  const { currency } = list.order;
  const groups = groupByEffect(comparison.rows);
  const { differences, failed, paid, unchanged } = groups;
  const { items, pager } = paged([...differences, ...failed, ...paid, ...unchanged], props);
  const counts = { paid: paid.length, failed: failed.length, differences: differences.length };
  return (
    <>
      <Stats
        stats={(["paid", "failed", "differences", "unchanged"] as const).map((group) => ({
          label: t(`preview.${group}`),
          value: <Money minor={sum(groups[group].map(({ ours }) => ours.amountMinor))} currency={currency} />,
          note: t("list.count", { count: groups[group].length }),
        }))}
      />
      {unchanged.length === comparison.rows.length ? (
        <Notice title={t("preview.nothing")}>{t("preview.nothingBody")}</Notice>
      ) : (
        <Card title={t("preview.decide")}>
          <Form action={applyFileAction} hidden={{ list: list.reference, ticket }}>
            {counts.differences > 0 && (
              <Notice tone="warn" title={t("preview.differing", { count: counts.differences })} />
            )}
            <p className="max-w-3xl">
              {t("preview.consequence")} {t("preview.stillPending", { count: comparison.stillPending })}
            </p>
            <Submit>{t("preview.button", counts)}</Submit>
          </Form>
        </Card>
      )}
      <Card title={t("preview.rows")} flush>
        <ComparedTable rows={items} currency={currency} />
        {pager}
      </Card>
    </>
  );
}

export default async function PreviewPage(props: PageProps<"reference" | "ticket">): Promise<ReactNode> {
  const actor = await requireActor();
  const params = await props.params;
  const { ticket } = params;
  const list = shown(await getDeskSlice(actor, params.reference));
  const { reference } = list;
  const t = await getTranslations("desk");
  const previewed = await previewResultFile(actor, reference, ticket);
  const header = (
    <PageHeader
      back={{ href: `/desk/${reference}`, label: t("list.title", { reference }) }}
      title={t("preview.title")}
      caption={t("preview.caption")}
    />
  );
  if (!previewed.ok && previewed.code === "file_purged") {
    return (
      <>
        {header}
        <Notice tone="warn" title={t("preview.purged")}>
          {(await getWords()).refusal(previewed)}
        </Notice>
        <ResultUpload reference={reference} title={t("preview.again")} />
      </>
    );
  }
  const comparison = shown(previewed);
  const Body = comparison.problems.length > 0 ? Problems : Preview;
  return (
    <>
      {header}
      <AnswersUsed list={reference} preview={comparison} />
      {comparison.question ? (
        <ReadingQuestion
          key={ticket}
          question={comparison.question}
          action={answerAction}
          hidden={{ list: reference, ticket }}
        />
      ) : (
        <Body key={ticket} {...{ list, ticket, comparison }} page={positive((await queryOf(props)).page) ?? 1} />
      )}
    </>
  );
}
