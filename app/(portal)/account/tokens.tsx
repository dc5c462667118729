import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Field, Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Card, Columns } from "@/components/page";
import { Aside, Time } from "@/components/values";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { listTokens } from "@/lib/people/tokens";
import { issueTokenAction, revokeTokenAction } from "./actions";

/** The actor's own API tokens or, given its code, a client's. */
export async function Tokens({ actor, client }: { actor: Actor; client?: string }): Promise<ReactNode> {
  const t = await getTranslations("account.tokens");
  const tokens = await listTokens(actor, client);
  const mayRevoke = !client || can(actor, "setup.change");
  const live =
    tokens.length === 0 ? (
      <p className="text-muted">{t("empty")}</p>
    ) : (
      <ul className="space-y-3">
        {tokens.map(({ id, label, createdAt, expiresAt }) => (
          <li key={id} className="flex items-start justify-between gap-4">
            <p className="min-w-0 font-medium">
              {label}
              <Aside>{t.rich("made", { time: () => <Time at={createdAt} /> })}</Aside>
              <Aside>
                {expiresAt ? t.rich("expires", { time: () => <Time at={expiresAt} /> }) : t("neverExpires")}
              </Aside>
            </p>
            {mayRevoke && (
              <Submit look="plain" name="token" value={id} aria-label={t("revokeNamed", { label })}>
                {t("revoke")}
              </Submit>
            )}
          </li>
        ))}
      </ul>
    );
  if (!mayRevoke) return <Card title={t("title")}>{live}</Card>;
  return (
    <Columns>
      <Card title={t("title")}>
        <Form action={revokeTokenAction}>{live}</Form>
      </Card>
      <Card title={t("make")}>
        {actor.grants.length === 0 ? (
          <p className="text-muted">{t("needsRole")}</p>
        ) : (
          <Form action={issueTokenAction} hidden={client ? { client } : {}}>
            <p className="text-muted">{t(client ? "aboutClient" : "aboutOwn")}</p>
            <Field name="label" label={t("label")} hint={t("labelHint")} />
            <Field
              name="days"
              label={t("days")}
              hint={t("daysHint")}
              defaultValue={90}
              inputMode="numeric"
              className="input max-w-40"
            />
            <Submit look={client ? "plain" : "main"}>{t("issue")}</Submit>
          </Form>
        )}
      </Card>
    </Columns>
  );
}
