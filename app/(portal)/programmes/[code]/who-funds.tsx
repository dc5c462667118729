import { getFormatter, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { holdersOf } from "@/lib/people/queries";
import type { ProgrammeView } from "@/lib/programmes/queries";

export async function WhoFunds({ programme }: { programme: ProgrammeView }): Promise<ReactNode> {
  const t = await getTranslations("programmes.fundings");
  const treasurers = (await holdersOf("treasurer", programme.organisationId)).slice(0, 3).map(({ name }) => name);
  const names = (await getFormatter()).list(treasurers, { type: "disjunction" });
  return t(treasurers.length > 0 ? "whoCan" : "nobodyCan", { organisation: programme.organisation.name, names });
}
