import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { requireActor } from "@/app/_lib/session";
import { titled } from "@/app/_lib/words";
import { Card, Facts, PageHeader } from "@/components/page";
import { Aside } from "@/components/values";
import { profileOf } from "@/lib/people/queries";
import { WhomToAsk } from "../whom-to-ask";
import { Tokens } from "./tokens";

export const generateMetadata = titled((t) => t("account.title"));

export default async function AccountPage(): Promise<ReactNode> {
  const actor = await requireActor();
  const t = await getTranslations();
  const { subject, roles } = await profileOf(actor);
  const held = (
    <ul className="space-y-2">
      {roles.map(({ role: code, scope }, at) => {
        const role = t(`shell.roles.${code}`);
        return (
          <li key={at}>
            {scope ? t("setup.roles.scoped", { role, scope }) : role}
            <Aside>{t(`account.duties.${code}`)}</Aside>
          </li>
        );
      })}
    </ul>
  );
  return (
    <>
      <PageHeader title={t("account.title")} caption={t("account.caption")} />
      <Card>
        <Facts
          facts={[
            { label: t("account.name"), value: actor.name },
            { label: t("account.id"), value: <span className="reference">{subject}</span> },
            { label: t("account.roles"), value: roles.length > 0 ? held : <WhomToAsk actor={actor} /> },
          ]}
        />
      </Card>
      <Tokens actor={actor} />
    </>
  );
}
