import { uploadRoute } from "@/app/_lib/portal-route";
import { uploadOf } from "@/app/_lib/transfer";
import { uploadBeneficiaries } from "@/lib/beneficiaries/upload-beneficiaries";

export const POST = uploadRoute(({ actor, query, request }) =>
  uploadBeneficiaries(actor, { programme: query.programme }, uploadOf(request), query.requestKey),
);
