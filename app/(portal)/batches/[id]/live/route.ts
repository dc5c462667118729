import { liveRoute } from "@/app/_lib/portal-route";
import { getBatch, progressMark } from "@/lib/batches/queries";
import { ok } from "@/lib/core/result";

export const GET = liveRoute<"id">(async ({ actor, params }) => {
  const batch = await getBatch(actor, params.id);
  return batch.ok ? ok(await progressMark(batch.value)) : batch;
});
