import { downloadRoute } from "@/app/_lib/portal-route";
import { flavourOf } from "@/app/_lib/transfer";
import { batchColumns } from "@/lib/batches/read-batch";
import { ok } from "@/lib/core/result";
import { csvDownload } from "@/lib/core/tables/write-csv";

export const GET = downloadRoute(async ({ request }) =>
  ok(csvDownload("batch-template", Object.keys(batchColumns), [], flavourOf(request, "excel"))),
);
