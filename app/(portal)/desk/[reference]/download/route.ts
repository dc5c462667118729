import { downloadRoute } from "@/app/_lib/portal-route";
import { flavourOf } from "@/app/_lib/transfer";
import { downloadSlice } from "@/lib/desk/take-slice";

export const GET = downloadRoute<"reference">(({ actor, params, request }) =>
  downloadSlice(actor, params.reference, flavourOf(request, "excel")),
);
