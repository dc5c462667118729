import { uploadRoute } from "@/app/_lib/portal-route";
import { uploadOf } from "@/app/_lib/transfer";
import { uploadResultFile } from "@/lib/desk/result-files";

export const POST = uploadRoute<"reference">(({ actor, params, request }) =>
  uploadResultFile(actor, params.reference, uploadOf(request)),
);
