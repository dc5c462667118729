import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { oneOf, positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requirePermission } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Field, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Filters, Pager, type Filter } from "@/components/list-controls";
import { Notice } from "@/components/notice";
import { Card, Empty, PageHeader } from "@/components/page";
import { Table } from "@/components/table";
import { MaskedAccount, RecordLink } from "@/components/values";
import { readableOrganisations, searchBeneficiaries } from "@/lib/beneficiaries/queries";
import { can } from "@/lib/core/access/permissions";
import { listProviderNames } from "@/lib/providers/queries";
import { findAction } from "./actions";
import { BeneficiaryTag } from "./beneficiary-tag";

export const generateMetadata = titled((t) => t("beneficiaries.title"));

const path = "/beneficiaries";

function optionsOf(records: { code: string; name: string }[]): Filter["options"] {
  return records.map(({ code, name }) => ({ value: code, label: name }));
}

export default async function BeneficiariesPage(props: PageProps): Promise<ReactNode> {
  const actor = await requirePermission("beneficiary.read");
  const t = await getTranslations("beneficiaries");
  const asked = await queryOf(props);
  const { q, organisation, provider } = asked;
  const [after, sharing] = [positive(asked.after), positive(asked.sharing)];
  const query = { q, organisation, provider, status: oneOf(["unpayable"], asked.status), sharing, after };
  const search = { text: q, organisation, provider, unpayable: Boolean(query.status), sameAccountAs: sharing, after };
  const [{ items, more }, organisations, providers] = await Promise.all([
    searchBeneficiaries(actor, search),
    readableOrganisations(actor),
    listProviderNames(),
  ]);
  const several = organisations.length > 1;
  const filters: Filter[] = [
    { name: "q", label: t("list.search") },
    ...(several ? [{ name: "organisation", label: t("organisation"), options: optionsOf(organisations) }] : []),
    { name: "provider", label: t("provider"), options: optionsOf(providers) },
    { name: "status", label: t("status"), options: [{ value: "unpayable", label: t("list.unpayable") }] },
  ];
  const empty = Object.values(query).some(Boolean) ? "noMatch" : "empty";
  const changes = can(actor, "beneficiary.change");
  const actions = (
    <>
      <Link className="button" href="#find">
        {t("find.title")}
      </Link>
      {changes && (
        <Link className="button" href={`${path}/new`}>
          {t("list.add")}
        </Link>
      )}
      <Link className={changes ? "button button-main" : "button"} href={`${path}/import`}>
        {t(changes ? "list.import" : "list.imports")}
      </Link>
    </>
  );
  const everyone = (
    <Link className="button" href={path}>
      {t("list.everyone")}
    </Link>
  );

  return (
    <>
      <PageHeader title={t("title")} caption={t("caption")} actions={actions} />
      {sharing && <Notice title={t("list.sharing")} actions={everyone} />}
      <Card flush>
        <Filters path={path} query={query} filters={filters} />
        <Table
          caption={t("title")}
          rows={items}
          empty={<Empty title={t(`list.${empty}`)}>{t(`list.${empty}Hint`)}</Empty>}
          columns={[
            { header: t("payeeId"), cell: (row) => <RecordLink href={`${path}/${row.id}`}>{row.payeeId}</RecordLink> },
            { header: t("name"), cell: ({ name }) => name && <span className="wrap-anywhere">{name}</span> },
            several && { header: t("organisation"), cell: (row) => row.organisation.name },
            {
              header: t("provider"),
              cell: (row) => row.provider?.name ?? <span className="text-muted">{t("none")}</span>,
            },
            { header: t("account"), cell: ({ accountEnding }) => <MaskedAccount ending={accountEnding} /> },
            { header: t("status"), cell: ({ obstacle }) => <BeneficiaryTag obstacle={obstacle} /> },
          ]}
        />
        <Pager path={path} query={query} more={more} at={{ lastKey: items.at(-1)?.id }} />
      </Card>
      <Card id="find" title={t("find.title")}>
        <Form action={findAction}>
          <Field name="account" label={t("find.label")} hint={t("find.hint")} spellCheck={false} />
          <Submit look="plain">{t("find.button")}</Submit>
        </Form>
      </Card>
    </>
  );
}
