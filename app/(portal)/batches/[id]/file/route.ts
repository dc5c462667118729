import { uploadRoute } from "@/app/_lib/portal-route";
import { uploadOf } from "@/app/_lib/transfer";
import { replaceBatchFile } from "@/lib/batches/upload-batch";

export const POST = uploadRoute<"id">(({ actor, request, params, requestKey }) =>
  replaceBatchFile(actor, params.id, uploadOf(request), requestKey),
);
