import { downloadRoute } from "@/app/_lib/portal-route";
import { flavourOf } from "@/app/_lib/transfer";
import { leftOutSubject } from "@/lib/batches/leave-out";
import { getBatch } from "@/lib/batches/queries";
import { problemsDownload } from "@/lib/core/problems";
import { ok } from "@/lib/core/result";

export const GET = downloadRoute<"id">(async ({ actor, params, request }) => {
  const batch = await getBatch(actor, params.id);
  return batch.ok ? ok(problemsDownload(leftOutSubject(batch.value), flavourOf(request, "excel"))) : batch;
});
