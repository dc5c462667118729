import { sql, type SQL } from "drizzle-orm";
import { db, query } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { toDecimal } from "@/lib/core/money";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { searchable } from "@/lib/core/parse";
import { payoutReference } from "@/lib/core/references";
import { ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { csvDownload, type CsvCell, type CsvFlavour, type Download } from "@/lib/core/tables/write-csv";
import { findOrder } from "@/lib/payouts/orders";
import { batchSourceKind, batchSubject, findBatch, type Batch } from "./find-batch";
import { isoStatuses, outcomesOf, type PaymentStatus } from "./outcomes";

export interface PaymentLine {
  row: number;
  /** The row whose transfer carries it: its own, unless payments were combined. */
  item: number;
  instructionId: string | null;
  beneficiaryId: string;
  payeeId: string;
  payeeName: string | null;
  providerId: number;
  amountMinor: string;
  status: PaymentStatus;
  /** Whether it has left for the provider. */
  sent: boolean;
  /** A `Stop` if Annona ended it, or else the provider's words. */
  reason: string | null;
  providerReference: string | null;
}

async function orderIdOf(batch: Batch): Promise<number> {
  return (await findOrder(db(), batchSourceKind, batch.id))?.id ?? 0;
}

/** The first `limit` payments that meet a condition on `p` (the payment) and `o` (its payout, if it has left). */
function lines(batch: Batch, orderId: number, where: SQL, limit: number): Promise<PaymentLine[]> {
  return query<PaymentLine>(
    db(),
    sql`select found.*, b.payee_id as "payeeId", b.name as "payeeName"
        from (
          select p.row, coalesce(p.joined_row, p.row) as item, p.instruction_id as "instructionId",
                 p.beneficiary_id as "beneficiaryId", p.provider_id as "providerId", p.amount_minor as "amountMinor",
                 coalesce(o.status, case when p.standing = 'cancelled' then 'cancelled' else 'pending' end) as status,
                 o.encrypted_account is not null as sent, case when o.status <> 'paid' then o.reason end as reason,
                 o.provider_reference as "providerReference"
          from payments p
          left join lateral (select * from payouts where order_id = ${orderId} and item = coalesce(p.joined_row, p.row) offset 0) o on true
          where p.batch_id = ${batch.id} and ${where} order by p.row limit ${limit}) found,
        lateral (select payee_id, name from beneficiaries where id = found."beneficiaryId" offset 0) b
        order by found.row`,
  );
}

/** Each condition also narrows by an index, so that a page of a million payments does not read them all. */
function hasStatus(status: PaymentStatus, batch: Batch, orderId: number): SQL {
  if (outcomesOf(batch)[status].count === 0) return sql`false`;
  if (status !== "paid" && status !== "pending") return sql`p.standing <> 'live' and p.standing = ${status}`;
  if (!batch.approvedAt) return sql`true`;
  const holding = sql`from slices where order_id = ${orderId} and ${status === "paid" ? sql`paid_count > 0` : sql`state <> 'done'`}`;
  return sql`p.row >= (select min(first_item) ${holding}) and p.provider_id = any(array(select distinct provider_id ${holding}))
             and coalesce(o.status, 'pending') = ${status}`;
}

export interface PaymentFilter {
  status?: PaymentStatus;
  /** A payee id or an instruction id, whole. */
  id?: string;
  /** The last row of the page before. */
  after?: number;
}

export async function listPayments(
  batch: Batch,
  { status, id, after = 0 }: PaymentFilter = {},
): Promise<Page<PaymentLine>> {
  const orderId = await orderIdOf(batch);
  const text = searchable(id ?? "");
  const ofBatch = sql`select row from payments where cycle_id = ${batch.cycleId} and batch_id + 0 = ${batch.id}`;
  const named = sql`p.row = any(array(
    ${ofBatch} and instruction_id = ${text} union all
    ${ofBatch} and beneficiary_id = (select id from beneficiaries where organisation_id = ${batch.programme.organisationId} and payee_id = ${text})))`;
  const where = sql`p.row > ${after}::bigint and ${status ? hasStatus(status, batch, orderId) : sql`true`} and ${text ? named : sql`true`}`;
  return pageOf(await lines(batch, orderId, where, pageSize + 1));
}

export async function paymentLine(batch: Batch, row: number): Promise<PaymentLine | undefined> {
  return (await lines(batch, await orderIdOf(batch), sql`p.row = ${row}::bigint`, 1))[0];
}

const resultsHeader = [
  "row",
  "instruction_id",
  "payee_id",
  "amount",
  "currency",
  "status",
  "iso_status",
  "reason",
  "reference",
  "provider_reference",
];

async function* resultRows(batch: Batch): AsyncGenerator<CsvCell[][]> {
  const { currency } = batch.programme;
  const orderId = await orderIdOf(batch);
  // Page by page, so that a slow reader holds no connection.
  for (let after = 0; batch.count > 0;) {
    const page = await lines(batch, orderId, sql`p.row > ${after}`, 5000);
    const last = page.at(-1);
    if (!last) return;
    after = last.row;
    yield page.map((line) => [
      { figure: line.row },
      line.instructionId,
      line.payeeId,
      { figure: toDecimal(BigInt(line.amountMinor), currency) },
      currency,
      line.status,
      isoStatuses[line.status],
      line.reason,
      payoutReference(batch.reference, line.item),
      line.providerReference,
    ]);
  }
}

export function exportPayments(actor: Actor, reference: string, flavour: CsvFlavour): Promise<Result<Download>> {
  return runOnce({ actor, action: "batch.export", subject: batchSubject(reference) }, async (tx) => {
    const batch = await findBatch(tx, actor, reference, "programme.read");
    return batch.ok
      ? ok(csvDownload(`${batch.value.reference}-payments`, resultsHeader, resultRows(batch.value), flavour))
      : batch;
  });
}
