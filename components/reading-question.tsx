import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { headersOf, maskNumbers } from "@/lib/core/tables/answer";
import type { Question } from "@/lib/core/tables/reading";
import type { FormProps } from "./form/action-form";
import { Choice, Select, Submit } from "./form/fields";
import { Form } from "./form/form";
import { Card } from "./page";

type OfColumns = Extract<Question, { kind: "columns" }>;

/** Laid out as the file is, so unlike other tables it scrolls sideways on a phone. */
function Preview({ label, rows: [header = [], ...rows] }: { label: string; rows: string[][] }): ReactNode {
  const cell = "max-w-64 truncate px-3 py-1.5 text-start";
  return (
    <div role="group" aria-label={label} tabIndex={0} className="overflow-x-auto rounded-md border border-line">
      <table className="w-full text-sm tabular-nums">
        <thead className="bg-page text-muted">
          <tr>
            {header.map((text, at) =>
              text ? (
                <th key={at} scope="col" className={`${cell} font-semibold`}>
                  <bdi>{text}</bdi>
                </th>
              ) : (
                <td key={at} />
              ),
            )}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, number) => (
            <tr key={number} className="border-t border-line">
              {row.map((text, at) => (
                <td key={at} className={cell}>
                  <bdi>{text}</bdi>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

const masked = (rows: string[][]): string[][] => rows.map((row) => row.map(maskNumbers));

function Options({ kind, options }: Exclude<Question, OfColumns>): ReactNode {
  const t = useTranslations("reading");
  return (
    <div role="radiogroup" aria-label={t(`${kind}.title`)} className="grid items-start gap-4 lg:grid-cols-2">
      {options.map(({ value, preview }) => {
        const option = t(`${kind}.option`, { value, number: value.replace("windows-", "") });
        return (
          <div
            key={value}
            className="min-w-0 space-y-3 rounded-lg border border-line p-3 has-checked:border-accent has-checked:ring-1 has-checked:ring-accent"
          >
            <Choice type="radio" name={kind} value={value} label={<span className="font-medium">{option}</span>} />
            {/* Masking a long amount would hide the very thing that is asked about. */}
            <Preview label={t("preview", { option })} rows={kind === "decimal" ? preview : masked(preview)} />
          </div>
        );
      })}
    </div>
  );
}

function ColumnChoices(question: OfColumns): ReactNode {
  const t = useTranslations("reading");
  const headers = headersOf(question).map((value) => ({ value, label: maskNumbers(value) }));
  return (
    <>
      <div className="grid gap-4 sm:grid-cols-2 lg:grid-cols-3">
        {question.columns.map(({ name, required, header }) => (
          <Select
            key={name}
            name={`columns.${name}`}
            label={t("column", { name })}
            optional={!required}
            defaultValue={header}
            options={[{ value: "", label: t(required ? "columns.choose" : "columns.none") }, ...headers]}
          />
        ))}
      </div>
      <Preview label={t("columns.preview")} rows={masked([question.headers, ...question.preview])} />
    </>
  );
}

/** Asks what a file leaves open, beside a preview. No answer is chosen in advance, since that would be a guess. */
export function ReadingQuestion({
  question,
  action,
  hidden,
}: { question: Question } & Pick<FormProps, "action" | "hidden">): ReactNode {
  const t = useTranslations("reading");
  return (
    <Card title={t(`${question.kind}.title`)}>
      <Form key={question.kind} action={action} hidden={hidden}>
        <p className="max-w-3xl">{t(`${question.kind}.why`)}</p>
        {question.kind === "columns" ? <ColumnChoices {...question} /> : <Options {...question} />}
        <p className="max-w-3xl text-muted">{t("willRemember")}</p>
        <Submit>{t("button")}</Submit>
      </Form>
    </Card>
  );
}
