import { getTranslations } from "next-intl/server";
import Link from "next/link";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { oneOf, positive, queryOf, type PageProps } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import { getWords, titled } from "@/app/_lib/words";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { hrefWith, Pager } from "@/components/list-controls";
import { Notice } from "@/components/notice";
import { Card, Columns, Facts, PageHeader } from "@/components/page";
import { MaskedAccount } from "@/components/values";
import { listPaymentsOfBeneficiary } from "@/lib/batches/payments-of-beneficiary";
import { listVersions } from "@/lib/beneficiaries/history";
import { getBeneficiary, type BeneficiaryDetails } from "@/lib/beneficiaries/queries";
import { setActiveAction } from "../actions";
import { BeneficiaryTag } from "../beneficiary-tag";
import { PaymentTable } from "./payment-table";
import { VersionHistory } from "./version-history";

export const generateMetadata = titled((t) => t("beneficiaries.page.title"));

async function Details({ beneficiary }: { beneficiary: BeneficiaryDetails }): Promise<ReactNode> {
  const t = await getTranslations("beneficiaries");
  const { id, version, payeeId, name, organisation, provider, accountEnding, sharesAccount } = beneficiary;
  const step = beneficiary.active ? "deactivate" : "reactivate";
  const none = <span className="text-muted">{t("none")}</span>;
  const account = (
    <>
      <MaskedAccount ending={accountEnding} />
      {sharesAccount && (
        <Link className="link block text-sm" href={hrefWith("/beneficiaries", { sharing: id })}>
          {t("page.shared")}
        </Link>
      )}
    </>
  );
  return (
    <Card title={t("page.details")}>
      <div>
        <Facts
          facts={[
            { label: t("payeeId"), value: <span className="reference">{payeeId}</span> },
            { label: t("name"), value: name ?? none },
            { label: t("organisation"), value: organisation.name },
            { label: t("provider"), value: provider?.name ?? none },
            { label: t("account"), value: account },
          ]}
        />
      </div>
      {beneficiary.mayChange && (
        <Form action={setActiveAction} hidden={{ id, version, step }} className="space-y-3 border-t border-line pt-4">
          <p className="text-sm text-muted">{t(`page.${step}.body`)}</p>
          <Submit look="plain">{t(`page.${step}.button`)}</Submit>
        </Form>
      )}
    </Card>
  );
}

export default async function BeneficiaryPage(props: PageProps<"id">): Promise<ReactNode> {
  const actor = await requireActor();
  const beneficiary = shown(await getBeneficiary(actor, positive((await props.params).id) ?? notFound()));
  const t = await getTranslations("beneficiaries");
  const query = await queryOf(props);
  const page = positive(query.page) ?? 1;
  const before = positive(query.after);
  const [versions, payments] = await Promise.all([
    listVersions(beneficiary, before),
    listPaymentsOfBeneficiary(actor, beneficiary, page),
  ]);
  const { id, payeeId, name, obstacle, mayChange } = beneficiary;
  const path = `/beneficiaries/${id}`;
  const paging = { page: query.page, after: before };
  const warning = oneOf(["account_national_check"], query.saved);
  const edit = mayChange && (
    <Link className="button button-main" href={`${path}/edit`}>
      {t("page.edit")}
    </Link>
  );

  return (
    <>
      <PageHeader
        back={{ href: "/beneficiaries", label: t("title") }}
        title={name ?? payeeId}
        tag={<BeneficiaryTag obstacle={obstacle} />}
        actions={edit}
      />
      {query.saved && (
        <Notice tone={warning ? "warn" : "good"} title={t("page.saved")}>
          {warning && (await getWords()).fault({ code: warning })}
        </Notice>
      )}
      {obstacle && (
        <Notice tone="warn" title={t("page.cannotBePaid")}>
          {t("page.fix", { obstacle })}
        </Notice>
      )}
      <Columns>
        <Details beneficiary={beneficiary} />
        <Card title={t("history.title")} flush>
          <div className="p-4 md:p-5">
            <VersionHistory versions={versions.items} />
          </div>
          <Pager
            path={path}
            query={paging}
            more={versions.more}
            at={{ lastKey: versions.items.at(-1)?.version }}
            label={t("history.pages")}
          />
        </Card>
      </Columns>
      <Card id="payments" title={t("payments.title")} flush>
        <PaymentTable payments={payments.items} />
        <Pager path={path} query={paging} more={payments.more} at={{ page }} anchor="payments" />
      </Card>
    </>
  );
}
