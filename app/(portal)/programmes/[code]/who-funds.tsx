import { getFormatter, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { treasurersOf } from "@/lib/programmes/fundings";
import type { ProgrammeView } from "@/lib/programmes/queries";

export async function WhoFunds({ programme }: { programme: ProgrammeView }): Promise<ReactNode> {
  const t = await getTranslations("programmes.fundings");
  const treasurers = await treasurersOf(programme);
  const names = (await getFormatter()).list(treasurers, { type: "disjunction" });
  return t(treasurers.length > 0 ? "whoCan" : "nobodyCan", { organisation: programme.organisation.name, names });
}
