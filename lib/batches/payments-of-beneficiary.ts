import { and, eq, sql } from "drizzle-orm";
import { db, query } from "@/db/client";
import { programmes } from "@/db/schema/programmes";
import type { BeneficiaryView } from "@/lib/beneficiaries/queries";
import type { Actor } from "@/lib/core/access/actor";
import { programmeScope } from "@/lib/core/access/permissions";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import type { PaymentStatus } from "./outcomes";
import { batchSourceKind } from "./find-batch";

export interface BeneficiaryPayment {
  batch: string;
  row: number;
  programme: string;
  cycle: string;
  currency: string;
  amountMinor: string;
  status: PaymentStatus;
  /** Whether it has left for the provider. */
  sent: boolean;
}

/** Newest first. Payments are indexed by cycle and payee, so this probes once for each of the organisation's cycles. */
export async function listPaymentsOfBeneficiary(
  actor: Actor,
  { id, organisation }: BeneficiaryView,
  page = 1,
): Promise<Page<BeneficiaryPayment>> {
  const inScope = and(eq(programmes.organisationId, organisation.id), programmeScope(actor, "beneficiary.read"));
  const rows = await query<BeneficiaryPayment>(
    db(),
    sql`select b.reference as batch, p.row, programmes.name as programme, c.label as cycle, programmes.currency,
               p.amount_minor as "amountMinor", o.encrypted_account is not null as sent,
               coalesce(o.status, case when p.standing = 'cancelled' then 'cancelled' else 'pending' end) as status
        from programmes
        join cycles c on c.programme_id = programmes.id
        cross join lateral (select * from payments where cycle_id = c.id and beneficiary_id = ${id} offset 0) p
        join batches b on b.id = p.batch_id and b.state not in ('checking', 'needs_fixing')
        left join payout_orders r on r.source_kind = ${batchSourceKind} and r.source_id = b.id
        left join lateral (select * from payouts where order_id = r.id and item = coalesce(p.joined_row, p.row) offset 0) o on true
        where ${inScope}
        order by b.id desc, p.row limit ${pageSize + 1} offset ${(page - 1) * pageSize}`,
  );
  return pageOf(rows);
}
