import { downloadRoute } from "@/app/_lib/portal-route";
import { flavourOf } from "@/app/_lib/transfer";
import { beneficiaryColumns } from "@/lib/beneficiaries/read-beneficiaries";
import { ok } from "@/lib/core/result";
import { csvDownload } from "@/lib/core/tables/write-csv";

export const GET = downloadRoute(async ({ request }) =>
  ok(csvDownload("beneficiaries-template", Object.keys(beneficiaryColumns), [], flavourOf(request, "excel"))),
);
