import type { Metadata } from "next";
import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { Tokens } from "@/app/(portal)/account/tokens";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { requireActor, requirePermission, shown } from "@/app/_lib/session";
import { Notice } from "@/components/notice";
import { PageHeader } from "@/components/page";
import { getEntry, listEntries } from "@/lib/setup/queries";
import { EntryForm } from "../../_form/entry-form";
import { listOf } from "../../list-of";
import { ReadOnlyNotice } from "../../read-only-notice";
import { Roles } from "./roles";

type Props = PageProps<"list" | "key">;

export async function generateMetadata(props: Props): Promise<Metadata> {
  const { key } = await props.params;
  const { items } = await listEntries(await requireActor(), await listOf(props), { key });
  return { title: items[0]?.name };
}

export default async function EntryPage(props: Props): Promise<ReactNode> {
  const actor = await requirePermission("setup.read");
  const list = await listOf(props);
  const t = await getTranslations("setup");
  const stored = shown(await getEntry(actor, list, (await props.params).key));
  const { key, name, entry } = stored;
  const { added } = await queryOf(props);
  const funds = list === "programmes" && (
    <Link href={`/programmes/${key}`} className="button">
      {t("entry.seeFunds")}
    </Link>
  );
  return (
    <>
      <PageHeader
        title={name}
        caption={list !== "clients" && <span className="reference">{"subject" in entry ? entry.subject : key}</span>}
        back={{ href: `/setup/${list}`, label: t(`lists.${list}.title`) }}
        actions={funds}
      />
      <ReadOnlyNotice actor={actor} />
      {added && <Notice tone="good" title={t("entry.added", { name })} />}
      {"subject" in entry && <Roles actor={actor} person={entry} />}
      {list === "clients" && <Tokens actor={actor} client={key} />}
      <EntryForm actor={actor} list={list} stored={stored} />
    </>
  );
}
