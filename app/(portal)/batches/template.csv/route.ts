import { downloadRoute } from "@/app/_lib/portal-route";
import { batchColumns } from "@/lib/batches/read-batch";
import { ok } from "@/lib/core/result";
import { csvDownload } from "@/lib/core/tables/write-csv";

export const GET = downloadRoute(async () => ok(csvDownload("batch-template", Object.keys(batchColumns), [], "excel")));
