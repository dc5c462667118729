import { and, eq, inArray, sql, type SQL } from "drizzle-orm";
import type { Executor, Tx } from "@/db/client";
import { payoutOrders, slices } from "@/db/schema/payouts";
import { providers } from "@/db/schema/providers";
import type { Actor } from "@/lib/core/access/actor";
import { providerIdsOf } from "@/lib/core/access/permissions";
import type { Subject } from "@/lib/core/audit/write";
import { parseReference } from "@/lib/core/references";
import { fail, ok, type Result } from "@/lib/core/result";
import { loadSlice, lockSlice, type SliceContext } from "@/lib/payouts/slices";

export function isOnTheirDesk(actor: Actor): ReturnType<typeof and> {
  return and(inArray(slices.providerId, providerIdsOf(actor, "desk.work")), eq(providers.rail, "desk"));
}

/** A condition on `slices` joined to `payoutOrders`. */
export function isSliceNamed(reference: string): SQL {
  const parsed = parseReference(reference);
  if (parsed?.slice === undefined) return sql`false`;
  return sql`${eq(payoutOrders.reference, parsed.order)} and ${eq(slices.number, parsed.slice)}`;
}

/** In one spelling, or a download through a lower-case address would be missing from the list's history. */
export function deskSubject(reference: string): Subject {
  return { kind: "slice", reference: reference.trim().toUpperCase() };
}

async function sliceIdOf(executor: Executor, actor: Actor, reference: string): Promise<number | undefined> {
  const [found] = await executor
    .select({ id: slices.id })
    .from(slices)
    .innerJoin(payoutOrders, eq(payoutOrders.id, slices.orderId))
    .innerJoin(providers, eq(providers.id, slices.providerId))
    .where(and(isSliceNamed(reference), isOnTheirDesk(actor)));
  return found?.id;
}

/** A clerk reaches only the slices of their own provider. To anyone else, none exists. */
export async function findDeskSlice(
  executor: Executor,
  actor: Actor,
  reference: string,
): Promise<Result<SliceContext>> {
  const id = await sliceIdOf(executor, actor, reference);
  return id === undefined ? fail("slice_not_found") : ok(await loadSlice(executor, id));
}

export async function lockDeskSlice(tx: Tx, actor: Actor, reference: string): Promise<Result<SliceContext>> {
  const id = await sliceIdOf(tx, actor, reference);
  return id === undefined ? fail("slice_not_found") : ok(await lockSlice(tx, id));
}
