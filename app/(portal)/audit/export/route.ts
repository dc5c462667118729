import { downloadRoute } from "@/app/_lib/portal-route";
import { flavourOf } from "@/app/_lib/transfer";
import { exportTrail } from "@/lib/reports/audit-trail";

export const GET = downloadRoute(({ actor, query, request }) => exportTrail(actor, query, flavourOf(request, "excel")));
