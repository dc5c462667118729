import { useLocale, useTranslations } from "next-intl";
import Link from "next/link";
import type { ReactNode } from "react";
import { Field, Select, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Empty } from "@/components/page";
import { Reason } from "@/components/reason";
import { PaymentTag } from "@/components/status-tags";
import { Table, type Column } from "@/components/table";
import { Aside, MaskedAccount, Money } from "@/components/values";
import { formatMoney, parseAmount } from "@/lib/core/money";
import { payoutReference } from "@/lib/core/references";
import type { DeskPayoutLine } from "@/lib/desk/desk-payouts";
import type { DeskSlice } from "@/lib/desk/queries";
import { recordAction } from "./actions";

type TypedField = "status" | "providerReference" | "reason";

/** A page of a list's payouts: to review before it is accepted, and to record afterwards. */
export function PayoutTable({ list, lines }: { list: DeskSlice; lines: DeskPayoutLine[] }): ReactNode {
  const t = useTranslations("desk.payouts");
  const locale = useLocale();
  const { currency } = list.order;
  const referenceOf = ({ item }: DeskPayoutLine): string => payoutReference(list.order.reference, item);
  const headers = { status: t("outcome"), providerReference: t("providerReference"), reason: t("reason") };

  function control(field: TypedField, line: DeskPayoutLine): ReactNode {
    const reference = referenceOf(line);
    const name = `${field}:${reference}`;
    const label = t("fieldOf", { field: headers[field], payeeId: line.payeeId, reference });
    const options = [
      { value: "", label: t("unknown") },
      { value: "paid", label: t("paid") },
      { value: "failed", label: t("failed") },
    ];
    // The key matters: without it, what was typed for one payee would stay in place for the next page's.
    return field === "status" ? (
      <Select key={name} name={name} label={label} hideLabel options={options} className="input min-w-28" />
    ) : (
      <Field key={name} name={name} label={label} hideLabel size={14} />
    );
  }

  function dispute({ reported }: DeskPayoutLine): ReactNode {
    const minor = reported && parseAmount(reported, currency);
    if (typeof minor !== "bigint") return null;
    return (
      <span className="block text-sm font-semibold text-bad">
        {t("reported", { amount: formatMoney(minor, currency, locale) })}
      </span>
    );
  }

  const recorded: Record<TypedField, (line: DeskPayoutLine) => ReactNode> = {
    status: ({ status, item }) => (
      <>
        <PaymentTag status={status} />
        {status === "failed" && (
          <Link className="link block text-sm" prefetch={false} href={`/desk/${list.reference}/payouts/${item}`}>
            {t("correct")}
          </Link>
        )}
      </>
    ),
    providerReference: (line) => line.providerReference && <span className="reference">{line.providerReference}</span>,
    reason: ({ status, reason }) => status === "failed" && reason && <Reason reason={reason} />,
  };
  const outcomeColumns = (["status", "providerReference", "reason"] as const).map((field): Column<DeskPayoutLine> => ({
    header: headers[field],
    cell: (line) => (line.status === "pending" ? control(field, line) : recorded[field](line)),
  }));
  const columns: Column<DeskPayoutLine>[] = [
    {
      header: t("payout"),
      cell: (line) => (
        <>
          <span className="reference whitespace-nowrap">{referenceOf(line)}</span>
          <Aside>{[line.payeeId, line.payeeName].filter(Boolean).join(" · ")}</Aside>
        </>
      ),
    },
    { header: t("account"), cell: ({ accountEnding }) => <MaskedAccount ending={accountEnding} /> },
    {
      header: t("amount"),
      figure: true,
      cell: (line) => (
        <>
          <Money minor={line.amountMinor} currency={currency} />
          {dispute(line)}
        </>
      ),
    },
  ];
  const table = (
    <Table
      caption={t("title")}
      rows={lines}
      columns={list.deadline ? [...columns, ...outcomeColumns] : columns}
      empty={<Empty title={t("empty")}>{t("emptyHint")}</Empty>}
    />
  );
  if (!list.deadline) return table;
  return (
    <Form action={recordAction} hidden={{ list: list.reference }} className="[&>[tabindex]]:m-4">
      {table}
      {lines.some(({ status }) => status === "pending") && (
        <div className="flex flex-wrap items-center gap-x-4 gap-y-2 border-t border-line px-4 py-3 md:px-5">
          <Submit>{t("record")}</Submit>
          <p className="min-w-0 flex-1 basis-64 text-sm text-muted">{t("keys")}</p>
        </div>
      )}
    </Form>
  );
}
