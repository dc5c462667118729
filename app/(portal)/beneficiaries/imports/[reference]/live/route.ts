import { liveRoute } from "@/app/_lib/portal-route";
import { getImport, progressOf } from "@/lib/beneficiaries/import-queries";
import { ok } from "@/lib/core/result";

export const GET = liveRoute<"reference">(async ({ actor, params }) => {
  const found = await getImport(actor, params.reference);
  return found.ok ? ok(progressOf(found.value)) : found;
});
