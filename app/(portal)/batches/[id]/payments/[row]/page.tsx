import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { positive, type PageProps } from "@/app/_lib/params";
import { shown } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Notice } from "@/components/notice";
import { Card, Columns, Facts, PageHeader } from "@/components/page";
import { Reason } from "@/components/reason";
import { PaymentTag } from "@/components/status-tags";
import { Timeline, type Moment } from "@/components/timeline";
import { Aside, MaskedAccount, RecordLink } from "@/components/values";
import { isoStatuses } from "@/lib/batches/outcomes";
import { getPayment, type PaymentEvent } from "@/lib/batches/payment-history";
import { canInOrganisation } from "@/lib/core/access/permissions";
import { payoutReference } from "@/lib/core/references";
import { decidedUnpaid } from "@/lib/payouts/source";
import { loadBatch } from "../../load";

export const generateMetadata = titled((t) => t("batches.fields.payment"));

const code = (text: string): ReactNode => <span className="reference">{text}</span>;

export default async function PaymentPage(props: PageProps<"id" | "row">): Promise<ReactNode> {
  const { actor, batch, details, path, name, money } = await loadBatch(props);
  const payment = shown(await getPayment(batch, positive((await props.params).row) ?? 0));
  const t = await getTranslations("batches");
  const { row, status, sent, reason, payeeId } = payment;
  const seesPayees = canInOrganisation(actor, "beneficiary.read", batch.programme.organisationId);

  const moment = ({ kind, at, detail }: PaymentEvent): Moment => ({
    at,
    title: t(`payment.events.${kind}`, { detail: detail ?? "" }),
    detail: kind !== "uploaded" && kind !== "approved" && detail && <Reason reason={detail} />,
  });
  const attempts = payment.otherAttempts.map((reference) => (
    <p key={reference}>
      <RecordLink href={`/batches/${reference}/payments/${row}`}>{payoutReference(reference, row)}</RecordLink>
    </p>
  ));

  return (
    <>
      <PageHeader
        back={{ href: path, label: name }}
        title={money(BigInt(payment.amountMinor))}
        tag={<PaymentTag status={status} sent={sent} />}
        caption={t("payment.title", { reference: payoutReference(batch.reference, row) })}
      />
      {status === "pending" && sent && <Notice>{t("payment.unconfirmed")}</Notice>}
      {reason && (
        <Notice tone={status === "cancelled" ? "plain" : "bad"}>
          {sent && reason !== decidedUnpaid ? t("payment.failed", { reason }) : <Reason reason={reason} />}
        </Notice>
      )}
      <Columns>
        <Card title={t("payment.details")}>
          <Facts
            facts={[
              {
                label: t("fields.payee"),
                value: (
                  <>
                    {seesPayees ? (
                      <RecordLink href={`/beneficiaries/${payment.beneficiaryId}`}>{payeeId}</RecordLink>
                    ) : (
                      code(payeeId)
                    )}
                    <Aside>{payment.payeeName}</Aside>
                  </>
                ),
              },
              {
                label: t("fields.provider"),
                value: details.shares.find(({ provider }) => provider.id === payment.providerId)?.provider.name,
              },
              payment.feeMinor > 0n && { label: t("payment.fee"), value: money(payment.feeMinor) },
              payment.item !== row && {
                label: t("payment.combined"),
                value: (
                  <RecordLink href={`${path}/payments/${payment.item}`}>
                    {t("payment.combinedWith", { row: String(payment.item) })}
                  </RecordLink>
                ),
              },
              { label: t("fields.account"), value: <MaskedAccount ending={payment.accountEnding} /> },
              { label: t("payment.reference"), value: code(payoutReference(batch.reference, payment.item)) },
              payment.providerReference && {
                label: t("payment.providerReference"),
                value: code(payment.providerReference),
              },
              payment.instructionId && { label: t("payment.instructionId"), value: code(payment.instructionId) },
              payment.sliceReference && { label: t("payment.list"), value: code(payment.sliceReference) },
              payment.narration && { label: t("payment.narration"), value: payment.narration },
              { label: t("payment.isoStatus"), value: code(isoStatuses[status]) },
              attempts.length && { label: t("payment.attempts"), value: attempts },
            ]}
          />
        </Card>
        <Card title={t("page.history")}>
          <Timeline moments={payment.history.map(moment)} timeZone={batch.programme.timeZone} />
        </Card>
      </Columns>
    </>
  );
}
