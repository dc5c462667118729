import { uploadRoute } from "@/app/_lib/portal-route";
import { uploadOf } from "@/app/_lib/transfer";
import { uploadBatch } from "@/lib/batches/upload-batch";
import { optionsFrom } from "../options";

export const POST = uploadRoute(({ actor, request, query, requestKey }) =>
  uploadBatch(
    actor,
    { programme: query.programme, cycle: query.cycle, options: optionsFrom(new URL(request.url).searchParams) },
    uploadOf(request),
    requestKey,
  ),
);
