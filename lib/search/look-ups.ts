import { sql, type SQL } from "drizzle-orm";
import { arrayOf } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { programmeScope, providerIdsOf } from "@/lib/core/access/permissions";
import { parseReference, type ParsedReference } from "@/lib/core/references";

/** The most that one look-up gives. */
export const mostHits = 20;

/** Reads one of our references as it comes from paper or the telephone: any case, spaces, O for 0, I or L for 1. */
export function readReference(text: string): ParsedReference | undefined {
  const tidy = text
    .toUpperCase()
    .replace(/[\s\p{Cf}]/gu, "")
    .replace(/\p{Pd}/gu, "-");
  return parseReference(tidy.replace(/(?<=.)O/g, "0").replace(/(?<=.)[IL]/g, "1"));
}

function readUuid(text: string): string | undefined {
  const digits = text.replace(/[\s\p{Pd}]/gu, "");
  return /^[0-9a-f]{32}$/i.test(digits) ? digits : undefined;
}

const orderOfSlice = sql`slices s join payout_orders o on o.id = s.order_id join providers on providers.id = s.provider_id`;
const listReference = sql`o.reference || '-S' || s.number`;

/** For those who see programmes. A payout list has no page of its own for them, so it leads to its batch. */
function forStaff(actor: Actor, text: string): (SQL | undefined)[] {
  const { order, item, slice } = readReference(text) ?? {};
  const uuid = readUuid(text);
  const scope = programmeScope(actor, "programme.read");
  const batchInScope = sql`batches b join programmes on programmes.id = b.programme_id and ${scope} join cycles c on c.id = b.cycle_id`;
  const within = sql`programmes.name || ', ' || c.label`;
  // Each `offset 0` keeps a large table's look-up an index probe, whatever the limit tempts the planner to do.
  const payments = (keys: SQL): SQL =>
    sql`select 'payment', b.reference || '-' || found.row, ${within}, 'payment', b.reference || '-' || found.row
        from ${batchInScope} join (${keys} offset 0) found (batch_id, row) on found.batch_id = b.id
        order by b.id desc, found.row`;
  const lists = (where: SQL): SQL =>
    sql`select 'list', ${listReference}, providers.name, 'batch', o.reference
        from ${orderOfSlice} join programmes on programmes.id = o.programme_id where ${scope} and ${where}`;
  const whole = order && !item && !slice ? order : undefined;

  return [
    whole
      ? sql`select 'batch', b.reference, ${within}, 'batch', b.reference from ${batchInScope} where b.reference = ${whole}`
      : undefined,
    whole
      ? sql`select 'import', i.reference, programmes.name, 'import', i.reference
            from beneficiary_imports i join programmes on programmes.id = i.programme_id
            where i.reference = ${whole} and ${programmeScope(actor, "beneficiary.read")}`
      : undefined,
    item
      ? payments(
          sql`select batch_id, row from payments where batch_id = (select id from batches where reference = ${order}) and row = ${item}`,
        )
      : undefined,
    slice ? lists(sql`o.reference = ${order} and s.number = ${slice}`) : undefined,
    uuid ? lists(sql`s.outside_reference = ${uuid}::uuid`) : undefined,
    payments(sql`select o.source_id, p.item from (select order_id, item from payouts where provider_reference = ${text} offset 0) p
                 join payout_orders o on o.id = p.order_id and o.source_kind = 'batch'`),
    // The index of instruction ids begins with the cycle, so it is probed once for each cycle in scope.
    payments(sql`select batch_id, row from payments where instruction_id = ${text} and cycle_id = any(array(
                   select c.id from cycles c join programmes on programmes.id = c.programme_id where ${scope}))`),
    sql`select 'funding', f.reference, programmes.name, 'programme', programmes.code
        from fundings f join programmes on programmes.id = f.programme_id
        where f.reference = ${text} and f.programme_id = any(array(select id from programmes where ${scope})) order by f.id desc`,
  ];
}

/** For a clerk. Everything leads to one of their own provider's lists. */
function forClerk(providerIds: number[], text: string): (SQL | undefined)[] {
  const { order, item, slice } = readReference(text) ?? {};
  const uuid = readUuid(text);
  const theirs = sql`s.provider_id = any(${arrayOf(providerIds, "int")}) and providers.rail = 'desk'`;
  const lists = (where: SQL): SQL =>
    sql`select 'list', ${listReference}, o.title, 'desk', ${listReference} from ${orderOfSlice} where ${theirs} and ${where} order by s.number`;
  const payouts = (where: SQL): SQL =>
    sql`select 'payment', o.reference || '-' || p.item, o.title, 'desk', ${listReference}
        from ${orderOfSlice} join (select slice_id, item from payouts where ${where} offset 0) p on p.slice_id = s.id
        where ${theirs} order by s.id desc, p.item`;

  return [
    order && !item ? lists(sql`o.reference = ${order} and ${slice ? sql`s.number = ${slice}` : sql`true`}`) : undefined,
    uuid ? lists(sql`s.outside_reference = ${uuid}::uuid`) : undefined,
    item
      ? payouts(sql`order_id = (select id from payout_orders where reference = ${order}) and item = ${item}`)
      : undefined,
    payouts(sql`provider_reference = ${text}`),
  ];
}

/** One statement that finds every record in the actor's scope that has exactly this reference. */
export function referenceLookUp(actor: Actor, text: string): SQL {
  const providerIds = providerIdsOf(actor, "desk.work");
  const lookUps = [...forStaff(actor, text), ...(providerIds.length > 0 ? forClerk(providerIds, text) : [])];
  const limited = lookUps.flatMap((lookUp) => (lookUp ? sql`(${lookUp} limit ${mostHits + 1})` : []));
  return sql`select * from (${sql.join(limited, sql` union all `)}) hits (kind, label, detail, page, key)`;
}
