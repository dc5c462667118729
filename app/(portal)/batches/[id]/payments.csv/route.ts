import { downloadRoute } from "@/app/_lib/portal-route";
import { flavourOf } from "@/app/_lib/transfer";
import { exportPayments } from "@/lib/batches/payments";

export const GET = downloadRoute<"id">(({ actor, request, params }) =>
  exportPayments(actor, params.id, flavourOf(request, "excel")),
);
