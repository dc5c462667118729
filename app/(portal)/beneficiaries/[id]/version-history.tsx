import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Timeline } from "@/components/timeline";
import { MaskedAccount, RecordLink } from "@/components/values";
import type { Details, Version } from "@/lib/beneficiaries/history";

const labels = { name: "name", providerName: "provider", accountEnding: "account" } as const;

function Change({ version: { before, after }, detail }: { version: Version; detail: keyof Details }): ReactNode {
  const t = useTranslations("beneficiaries");
  if (detail === "active") return t(after.active ? "history.reactivated" : "history.deactivated");
  const valueIn = (details: Details): ReactNode =>
    detail === "accountEnding" ? <MaskedAccount ending={details[detail]} /> : (details[detail] ?? t("none"));
  return t.rich(before?.[detail] ? "history.replaced" : "history.set", {
    detail: t(labels[detail]),
    before: () => before && valueIn(before),
    after: () => valueIn(after),
  });
}

export function VersionHistory({ versions }: { versions: Version[] }): ReactNode {
  const t = useTranslations("beneficiaries.history");
  const moments = versions.map((version) => {
    const { at, before, changed, actorName, importReference } = version;
    const link = (): ReactNode => (
      <RecordLink href={`/beneficiaries/imports/${importReference}`}>{importReference}</RecordLink>
    );
    const detail = (
      <>
        {changed.map((detail) => (
          <p key={detail}>
            <Change version={version} detail={detail} />
          </p>
        ))}
        {importReference && <p>{t.rich("import", { link })}</p>}
      </>
    );
    return { at, title: t(before ? "changed" : "added", { name: actorName }), detail };
  });
  return <Timeline moments={moments} />;
}
