import { cache } from "react";
import type { PageProps } from "@/app/_lib/params";
import { requireActor, shown } from "@/app/_lib/session";
import { getProgramme, type ProgrammeView } from "@/lib/programmes/queries";

// Read once for a page and its title, so that a refusal is audited once.
const read = cache(async (code: string) => getProgramme(await requireActor(), code));

/** The programme that an address names, if the person may see it. */
export async function programmeOf({ params }: PageProps<"code">): Promise<ProgrammeView> {
  return shown(await read((await params).code));
}
