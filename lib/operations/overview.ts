import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { fail, ok, type Result } from "@/lib/core/result";
import { latencyBoundsMs } from "@/lib/providers/calls";
import { listDeadJobs, type DeadJob } from "./dead-jobs";
import {
  callGroups,
  callsWithin,
  countLiveWorkers,
  oldestUnknownSlices,
  payoutFigures,
  queueFigures,
  total,
} from "./figures";
import type { CallGroup, PayoutFigures, QueueFigures, UnknownSlice } from "./figures";

export interface ProviderFigures extends PayoutFigures {
  /** These four are for the last hour. */
  calls: number;
  errors: number;
  meanMs?: number;
  /** The first bound that 95 calls in 100 kept within, or Infinity. */
  p95Ms?: number;
}

export interface Overview {
  workers: number;
  queues: QueueFigures[];
  providers: ProviderFigures[];
  unknown: Page<UnknownSlice>;
  dead: Page<DeadJob>;
}

function withCalls(provider: PayoutFigures, all: CallGroup[]): ProviderFigures {
  const groups = all.filter(({ code }) => code === provider.code);
  const calls = total(groups, ({ count }) => count);
  if (calls === 0) return { ...provider, calls, errors: 0 };
  return {
    ...provider,
    calls,
    errors: total(groups, ({ reply, count }) => (reply === "unknown" ? count : 0)),
    meanMs: Math.round(total(groups, ({ totalMs }) => totalMs) / calls),
    p95Ms: latencyBoundsMs.find((bound) => callsWithin(groups, bound) >= 0.95 * calls) ?? Infinity,
  };
}

/** `page` is of the dead jobs. */
export async function getOverview(actor: Actor, page = 1): Promise<Result<Overview>> {
  if (!can(actor, "operations.read")) return fail("forbidden");
  const [workers, queues, providers, calls, unknown, dead] = await Promise.all([
    countLiveWorkers(),
    queueFigures(),
    payoutFigures(),
    callGroups("lastHour"),
    oldestUnknownSlices(pageSize + 1),
    listDeadJobs(page),
  ]);
  return ok({
    workers,
    queues,
    providers: providers.map((one) => withCalls(one, calls)),
    unknown: pageOf(unknown),
    dead,
  });
}
