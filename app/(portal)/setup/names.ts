import { getTranslations } from "next-intl/server";
import type { RoleEntry } from "@/lib/setup/people";
import type { Names } from "@/lib/setup/queries";

export function nameOf(records: Names["organisations"], code: string): string {
  return records.find((record) => record.code === code)?.name ?? code;
}

/** Words a role with its scope, such as "Payer, Ministry of Health". */
export async function getRoleNamer(names: Names): Promise<(held: RoleEntry) => string> {
  const t = await getTranslations();
  return ({ role: code, organisation, provider }) => {
    const role = t(`shell.roles.${code}`);
    const scope = organisation
      ? nameOf(names.organisations, organisation)
      : provider && nameOf(names.providers, provider);
    return scope ? t("setup.roles.scoped", { role, scope }) : role;
  };
}
