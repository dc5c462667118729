import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Card } from "@/components/page";
import { Tag } from "@/components/tag";
import { Aside, Time } from "@/components/values";
import type { SealStatus } from "@/lib/core/audit/queries";
import type { BooksCheck } from "@/lib/reports/check-books";
import { verifyBooksAction } from "./actions";

export function BooksCard({ seals, check }: { seals: SealStatus; check: BooksCheck | undefined }): ReactNode {
  const t = useTranslations("audit.books");
  const { last, waiting } = seals;
  return (
    <Card title={t("title")}>
      <dl className="grid gap-x-4 gap-y-4 md:grid-cols-2">
        <div className="min-w-0">
          <dt className="text-sm text-muted">{t("lastSeal")}</dt>
          <dd>
            {last ? t.rich("seal", { number: last.number, when: () => <Time at={last.at} /> }) : t("noSeal")}
            <Aside>{t("waiting", { count: waiting })}</Aside>
            <Aside>{last && <span className="reference text-xs">{last.hash}</span>}</Aside>
          </dd>
        </div>
        <div className="min-w-0">
          <dt className="text-sm text-muted">{t("lastCheck")}</dt>
          {check ? (
            <dd>
              {t.rich("checked", { name: check.by, when: () => <Time at={check.at} /> })}
              <Aside>{t("covered", { transfers: check.transfers, rows: check.auditRows, seals: check.seals })}</Aside>
              <Tag tone={check.faults.length > 0 ? "bad" : "good"}>{t("faults", { count: check.faults.length })}</Tag>
              <ul className="list-disc ps-5 pt-2 empty:hidden">
                {check.faults.map((fault, at) => (
                  <li key={at}>{fault}</li>
                ))}
              </ul>
            </dd>
          ) : (
            <dd>{t("neverChecked")}</dd>
          )}
        </div>
      </dl>
      <Form action={verifyBooksAction}>
        <div className="flex flex-wrap items-center gap-x-4 gap-y-2">
          <Submit>{t("verify")}</Submit>
          <p className="flex-1 basis-64 text-sm text-muted">{t("hint")}</p>
        </div>
      </Form>
    </Card>
  );
}
