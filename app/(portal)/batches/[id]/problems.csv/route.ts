import { downloadRoute } from "@/app/_lib/portal-route";
import { getBatch } from "@/lib/batches/queries";
import { problemsDownload } from "@/lib/core/problems";
import { ok } from "@/lib/core/result";

export const GET = downloadRoute<"id">(async ({ actor, params }) => {
  const batch = await getBatch(actor, params.id);
  return batch.ok ? ok(problemsDownload(batch.value.reference, "excel")) : batch;
});
