import { gt, sql, type SQL } from "drizzle-orm";
import { db, only, query, type Tx } from "@/db/client";
import { auditRows, seals } from "@/db/schema/audit";
import { ledgerPostings } from "@/db/schema/ledger";
import { sealHash } from "./audit/seal";
import { auditRowText } from "./audit/write";
import { signatureMatches, tagMatches } from "./keys";
import { postingText, transfersDigest } from "./ledger/post";

export interface Verification {
  faults: string[];
  transfers: number;
  auditRows: number;
  seals: number;
}

const faultsPerCheck = 20;

/** Each query gives one sentence for each thing that is wrong. */
const checks: SQL[] = [
  sql`select format('Ledger account %s (%s) shows %s, but its transfers add up to %s', a.id, a.kind, a.balance_minor, coalesce(t.net, 0))
      from ledger_accounts a left join (
        select side.id, sum(side.amount) as net
        from (select debit_account_id, credit_account_id, sum(amount_minor) as total from ledger_transfers group by 1, 2) pairs,
             lateral (values (debit_account_id, -total), (credit_account_id, total)) side (id, amount)
        group by 1) t using (id)
      where a.balance_minor <> coalesce(t.net, 0)`,
  sql`select format('The %s accounts of programme %s add up to %s, not zero', currency, programme_id, sum(balance_minor))
      from ledger_accounts group by programme_id, currency having sum(balance_minor) <> 0`,
  sql`select format('The transfers of ledger posting %s were changed, added or removed', coalesce(p.id, t.posting_id))
      from ledger_postings p
      full join (select posting_id, ${transfersDigest} as digest from ledger_transfers group by 1) t on t.posting_id = p.id
      where p.transfers_digest is distinct from t.digest`,
  // Transfers name accounts by id, so relabelling an account would move money without touching one.
  sql`select distinct format('Ledger account %s is not the one that its transfers were posted to', a.id)
      from (select posting_id, cause, cause_id, debit_account_id, credit_account_id, min(cause_item) as item
            from ledger_transfers group by 1, 2, 3, 4, 5) t
      join ledger_postings p on p.id = t.posting_id
      join (values ('funded', 'treasury', 'available'), ('held', 'available', 'held'), ('released', 'held', 'available'),
                   ('paid', 'held', 'paid'), ('fee', 'held', 'fees'), ('paid_late', 'suspense', 'paid'),
                   ('fee_late', 'suspense', 'fees')) rule (cause, debit, credit) using (cause)
      cross join lateral (values (debit_account_id, debit), (credit_account_id, credit)) side (id, kind)
      join ledger_accounts a on a.id = side.id
      where (a.kind, a.programme_id, a.currency) <> (side.kind, p.programme_id, p.currency)
         or a.provider_id is distinct from case when side.kind in ('paid', 'fees') then
              (select provider_id from slices
               where id = (select slice_id from payouts where order_id = t.cause_id and item = t.item)) end`,
  sql`with listed as (
        select 'audit_rows' as kind, unnest(audit_row_ids) as id from seals
        union all select 'ledger_postings', unnest(posting_ids) from seals
        union all select kind, row_id from unsealed),
      stored as (select 'audit_rows' as kind, id from audit_rows union all select 'ledger_postings', id from ledger_postings)
      select format('Row %s of %s %s', id, kind, case when stored.id is null then 'is missing' else 'is in no seal' end)
      from listed full join stored using (kind, id) where listed.id is null or stored.id is null`,
  // What each programme holds must be exactly what its unsettled payouts still need.
  sql`with moved as (
        select cause_id as id, sum(amount_minor) filter (where cause = 'held') as held,
               sum(amount_minor) filter (where cause in ('paid', 'paid_late')) as paid,
               sum(amount_minor) filter (where cause in ('paid', 'fee', 'released')) as settled
        from ledger_transfers where cause <> 'funded' group by 1),
      reported as (
        select order_id as id, sum(amount_minor) filter (where status = 'paid') as paid,
               sum(amount_minor + fee_minor) filter (where status <> 'pending') as settled
        from payouts group by 1)
      select format('The payouts of %s do not agree with the ledger', o.reference)
      from payout_orders o left join moved using (id) left join reported using (id)
      where moved.paid is distinct from reported.paid or moved.settled is distinct from reported.settled
         or moved.held is null or moved.held < coalesce(moved.settled, 0)
         or (moved.held <> coalesce(moved.settled, 0)
             and not exists (select from slices where order_id = o.id and state <> 'done'))`,
  sql`select format('Funding %s does not agree with the ledger', coalesce(f.id, t.cause_id))
      from fundings f full join (select * from ledger_transfers where cause = 'funded') t on t.cause_id = f.id
      where f.amount_minor is distinct from t.amount_minor`,
];

/** Walks a table in key order without holding it in memory. */
async function* walk<Row>(page: (after: number) => Promise<Row[]>, keyOf: (row: Row) => number): AsyncGenerator<Row> {
  for (let rows = await page(Number.MIN_SAFE_INTEGER); rows.length > 0; rows = await page(keyOf(rows.at(-1) as Row))) {
    yield* rows;
  }
}

async function* changedRows(tx: Tx): AsyncGenerator<string> {
  const audited = walk(
    (after) => tx.select().from(auditRows).where(gt(auditRows.id, after)).orderBy(auditRows.id).limit(5000),
    ({ id }) => id,
  );
  for await (const row of audited) {
    if (!tagMatches(auditRowText(row), row.tag)) yield `Audit row ${row.id} was changed`;
  }
  const posted = walk(
    (after) =>
      tx.select().from(ledgerPostings).where(gt(ledgerPostings.id, after)).orderBy(ledgerPostings.id).limit(5000),
    ({ id }) => id,
  );
  for await (const row of posted) {
    if (!tagMatches(postingText(row), row.tag)) yield `Ledger posting ${row.id} was changed`;
  }
}

async function* brokenSeals(tx: Tx): AsyncGenerator<string> {
  let previous = { number: 0, hash: "" };
  const chain = walk(
    (after) =>
      tx
        .select()
        .from(seals)
        .where(sql`${seals.number} > ${after}::bigint`)
        .orderBy(seals.number)
        .limit(100),
    ({ number }) => number,
  );
  for await (const seal of chain) {
    if (seal.number !== previous.number + 1) yield `Seal ${previous.number + 1} is missing`;
    else if (!signatureMatches(seal.hash, seal.signature)) yield `Seal ${seal.number} has a false signature`;
    else if ((await sealHash(tx, seal, previous.hash)) !== seal.hash) {
      yield `The rows under seal ${seal.number} were changed`;
    }
    previous = seal;
  }
}

/** Recomputes balances, tags and seals from one snapshot, so it can run while payments are being made. */
export function verifyBooks(): Promise<Verification> {
  return db().transaction(
    async (tx) => {
      const faults: string[] = [];
      for (const check of checks) {
        const found = await query<{ fault: string }>(
          tx,
          sql`select * from (${check}) found (fault) limit ${faultsPerCheck}`,
        );
        faults.push(...found.map(({ fault }) => fault));
      }
      for (const found of [changedRows(tx), brokenSeals(tx)]) {
        const limit = faults.length + faultsPerCheck;
        for await (const fault of found) if (faults.push(fault) === limit) break;
      }
      const counts = await query<Omit<Verification, "faults">>(
        tx,
        sql`select (select count(*)::float8 from ledger_transfers) as transfers,
                   (select count(*)::float8 from audit_rows) as "auditRows", (select count(*)::float8 from seals) as seals`,
      );
      return { faults, ...only(counts) };
    },
    { isolationLevel: "repeatable read", accessMode: "read only" },
  );
}
