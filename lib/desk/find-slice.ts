import { and, eq, inArray } from "drizzle-orm";
import type { Executor, Tx } from "@/db/client";
import { payoutOrders, slices } from "@/db/schema/payouts";
import { providers } from "@/db/schema/providers";
import type { Actor } from "@/lib/core/access/actor";
import { providerIdsOf } from "@/lib/core/access/permissions";
import { parseReference } from "@/lib/core/references";
import { fail, ok, type Result } from "@/lib/core/result";
import { loadSlice, lockSlice, type SliceContext } from "@/lib/payouts/slices";

export function isOnTheirDesk(actor: Actor): ReturnType<typeof and> {
  return and(inArray(slices.providerId, providerIdsOf(actor, "desk.work")), eq(providers.rail, "desk"));
}

async function sliceIdOf(executor: Executor, actor: Actor, reference: string): Promise<number | undefined> {
  const parsed = parseReference(reference);
  if (parsed?.slice === undefined) return undefined;
  const [found] = await executor
    .select({ id: slices.id })
    .from(slices)
    .innerJoin(payoutOrders, eq(payoutOrders.id, slices.orderId))
    .innerJoin(providers, eq(providers.id, slices.providerId))
    .where(and(eq(payoutOrders.reference, parsed.order), eq(slices.number, parsed.slice), isOnTheirDesk(actor)));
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
