import type { Credit } from "@/sandbox/providers/mobile-money";
import type { PaymentRow } from "./client";
import type { Payee } from "./programme";

export interface Evidence {
  /** What the payer's files asked for. */
  payees: Payee[];
  /** The providers' own record. */
  credits: Credit[];
  /** What Annona says, in every batch and retry. */
  payments: PaymentRow[];
  /** The references of payments that are in a person's queue. */
  queued: Set<string>;
  /** The programme's balance of money paid. */
  paidBalance: string;
}

function grouped<Item>(items: Item[], keyOf: (item: Item) => string | null): (key: string) => Item[] {
  const groups = new Map<string | null, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return (key) => groups.get(key) ?? [];
}

function cents(amount: string): bigint {
  const [whole = "", fraction = ""] = amount.split(".");
  return BigInt(whole + fraction.padEnd(2, "0"));
}

/** Every broken promise, with the payees or references that break it. It uses none of the product's code. */
export function judge({ payees, credits, payments, queued, paidBalance }: Evidence): Map<string, string[]> {
  const violations = new Map<string, string[]>();
  const flag = (rule: string, subject: string): void => {
    violations.set(rule, [...(violations.get(rule) ?? []), subject]);
  };
  const creditsTo = grouped(credits, ({ account }) => account);
  const creditsFor = grouped(credits, ({ reference }) => reference);
  const attemptsFor = grouped(payments, ({ payee_id }) => payee_id);
  let paidCents = 0n;

  for (const { id, account, amount } of payees) {
    if (creditsTo(account).length > 1) flag("credited twice", id);
    if (attemptsFor(id).length === 0) flag("in no batch", id);
    for (const { status, reference, provider_reference } of attemptsFor(id)) {
      const [credit, ...more] = creditsFor(reference);
      if (status === "paid") {
        paidCents += cents(amount);
        const isRight =
          credit?.account === account &&
          cents(credit.amount) === cents(amount) &&
          credit.currency === "KES" &&
          credit.transactionReference === provider_reference;
        if (!isRight || more.length > 0) flag("paid without exactly one right credit", reference);
      } else if (status === "failed") {
        if (credit) flag("failed but credited", reference);
      } else if (!queued.has(reference)) {
        flag("neither final nor in a person's queue", reference || id);
      }
    }
  }
  const references = new Set(payments.map(({ reference }) => reference));
  for (const { reference, transactionReference } of credits) {
    if (!reference || !references.has(reference)) flag("credited for no payment", transactionReference);
  }
  if (cents(paidBalance) !== paidCents) flag("paid balance differs from the payments", paidBalance);
  return violations;
}
