import { downloadRoute } from "@/app/_lib/portal-route";
import { flavourOf } from "@/app/_lib/transfer";
import { getImport } from "@/lib/beneficiaries/import-queries";
import { problemsDownload } from "@/lib/core/problems";
import { ok } from "@/lib/core/result";

export const GET = downloadRoute<"reference">(async ({ actor, params, request }) => {
  const found = await getImport(actor, params.reference);
  return found.ok ? ok(problemsDownload(found.value.reference, flavourOf(request, "excel"))) : found;
});
