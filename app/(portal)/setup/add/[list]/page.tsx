import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import type { PageProps } from "@/app/_lib/params";
import { requirePermission } from "@/app/_lib/session";
import { Notice } from "@/components/notice";
import { PageHeader } from "@/components/page";
import { listNames } from "@/lib/setup/queries";
import { EntryForm } from "../../_form/entry-form";
import { listOf, titledByList } from "../../list-of";

export const generateMetadata = titledByList("add");

/** Not at /setup/LIST/new, because "new" is a code that an entry may have. */
export default async function AddEntryPage(props: PageProps<"list">): Promise<ReactNode> {
  const actor = await requirePermission("setup.change");
  const list = await listOf(props);
  const t = await getTranslations("setup");
  const tooSoon = (list === "programmes" || list === "clients") && (await listNames(actor)).organisations.length === 0;
  const addOrganisation = (
    <Link href="/setup/add/organisations" className="button button-main">
      {t("lists.organisations.add")}
    </Link>
  );
  return (
    <>
      <PageHeader title={t(`lists.${list}.add`)} back={{ href: `/setup/${list}`, label: t(`lists.${list}.title`) }} />
      {tooSoon ? (
        <Notice actions={addOrganisation}>{t("entry.organisationFirst")}</Notice>
      ) : (
        <EntryForm actor={actor} list={list} />
      )}
    </>
  );
}
