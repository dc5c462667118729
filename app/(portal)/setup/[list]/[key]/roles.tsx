import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Card, Columns } from "@/components/page";
import { Aside } from "@/components/values";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import type { PersonEntry, RoleEntry } from "@/lib/setup/people";
import { listNames } from "@/lib/setup/queries";
import { Controls } from "../../_form/controls";
import { sectionsOf } from "../../_form/sections";
import { addRoleAction, removeRoleAction } from "../../actions";
import { getRoleNamer } from "../../names";

function asText(held: RoleEntry): string {
  return String(new URLSearchParams(Object.entries(held).filter(([, value]) => value)));
}

export async function Roles({ actor, person }: { actor: Actor; person: PersonEntry }): Promise<ReactNode> {
  const t = await getTranslations("setup.roles");
  const duties = await getTranslations("account.duties");
  const roleName = await getRoleNamer(await listNames(actor));
  const mayChange = can(actor, "setup.change");
  const hidden = { subject: person.subject };
  const held =
    person.roles.length === 0 ? (
      <p className="text-muted">{t("empty")}</p>
    ) : (
      <ul className="space-y-3">
        {person.roles.map((role) => (
          <li key={asText(role)} className="flex items-start justify-between gap-4">
            <p className="min-w-0 font-medium">
              {roleName(role)}
              <Aside>{duties(role.role)}</Aside>
            </p>
            {mayChange && (
              <Submit
                look="plain"
                name="held"
                value={asText(role)}
                aria-label={t("removeNamed", { role: roleName(role) })}
              >
                {t("remove")}
              </Submit>
            )}
          </li>
        ))}
      </ul>
    );
  if (!mayChange) return <Card title={t("title")}>{held}</Card>;
  return (
    <Columns>
      <Card title={t("title")}>
        <Form action={removeRoleAction} hidden={hidden}>
          {held}
        </Form>
      </Card>
      <Card title={t("give")}>
        <Form action={addRoleAction} hidden={hidden}>
          <Controls sections={await sectionsOf(actor, "role")} />
          <Submit look="plain">{t("add")}</Submit>
        </Form>
      </Card>
    </Columns>
  );
}
