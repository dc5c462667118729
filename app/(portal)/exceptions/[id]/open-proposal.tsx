import { useLocale, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Submit, TextArea } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Notice } from "@/components/notice";
import { Card, Facts } from "@/components/page";
import { Time } from "@/components/values";
import type { Actor } from "@/lib/core/access/actor";
import { canOnException } from "@/lib/core/exceptions";
import { formatMoney } from "@/lib/core/money";
import type { ExceptionFile } from "@/lib/decisions/queries";
import { answerAction } from "./actions";

export function OpenProposal({ actor, file }: { actor: Actor; file: ExceptionFile }): ReactNode {
  const t = useTranslations("exceptions.proposal");
  const errors = useTranslations("errors");
  const locale = useLocale();
  if (!file.open) return null;
  const { exception, currency } = file;
  const { signOff, proposal, obstacle } = file.open;
  const isOwn = signOff.askedById === actor.personId;
  const mayAnswer = !isOwn && canOnException(actor, "exception.confirm", exception);
  const parts = (["paid", "failed"] as const)
    .map((outcome) => ({
      outcome,
      count: proposal[outcome].length,
      total: formatMoney(BigInt(proposal[`${outcome}Minor`]), currency, locale),
    }))
    .filter(({ count }) => count > 0);
  const summary = parts.map((part) => t("part", part)).join("; ") || t("close");
  return (
    <Card title={t("title")}>
      <div className="flow-root">
        <Facts
          facts={[
            { label: t("what"), value: summary },
            { label: t("by"), value: signOff.askedBy },
            { label: t("at"), value: <Time at={signOff.askedAt} timeZone={exception.timeZone} /> },
            { label: t("evidence"), value: signOff.reason },
            proposal.providerReference && { label: t("providerReference"), value: proposal.providerReference },
          ]}
        />
      </div>
      {obstacle ? (
        <Notice tone="bad" title={t("overtaken")}>
          <p>{errors(obstacle.code, obstacle.params)}</p>
          <p>{t("overtakenNext")}</p>
        </Notice>
      ) : (
        <Notice tone="warn" title={t("consequence")}>
          {parts.map((part) => (
            <p key={part.outcome}>{t(`if.${part.outcome}`, part)}</p>
          ))}
          {parts.length === 0 ? (
            <p>{t("if.close")}</p>
          ) : (
            <p>{t(exception.kind === "amount_differs" ? "if.differs" : "if.later", { rail: exception.rail })}</p>
          )}
        </Notice>
      )}
      {!mayAnswer && !obstacle && <p>{t("waiting", { name: signOff.askedBy })}</p>}
      {(isOwn || mayAnswer) && (
        <Form action={answerAction} hidden={{ proposal: signOff.id }}>
          {mayAnswer && <TextArea name="note" label={t("note")} hint={t("noteHint")} />}
          <div className="flex flex-wrap gap-2">
            {mayAnswer && !obstacle && (
              <Submit name="answer" value="confirm">
                {t("confirm", { summary })}
              </Submit>
            )}
            <Submit name="answer" value={isOwn ? "withdraw" : "decline"} look="plain">
              {t(isOwn ? "withdraw" : "decline")}
            </Submit>
          </div>
        </Form>
      )}
    </Card>
  );
}
