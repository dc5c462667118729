import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { Column } from "@/components/table";
import { Tag } from "@/components/tag";
import { Aside, Time } from "@/components/values";
import type { SetupList } from "@/lib/setup/apply-setup";
import type { Listed, Names } from "@/lib/setup/queries";
import { getRoleNamer, nameOf } from "../names";

export async function columnsOf<List extends SetupList>(list: List, names: Names): Promise<Column<Listed<List>>[]> {
  const t = await getTranslations("setup");
  const periods = await getTranslations("programmes.periods");
  const roleName = await getRoleNamer(names);
  const link: Column<{ key: string; name: string }> = {
    header: t(list === "clients" ? "fields.code" : "fields.name"),
    cell: ({ key, name }) => (
      <Link href={`/setup/${list}/${key}`} prefetch={false} className="link">
        {name}
      </Link>
    ),
  };
  const code: Column<{ key: string }> = {
    header: t("fields.code"),
    cell: ({ key }) => <span className="reference">{key}</span>,
  };
  const organisation: Column<{ entry: { organisation: string } }> = {
    header: t("fields.organisation"),
    cell: ({ entry }) => nameOf(names.organisations, entry.organisation),
  };
  const columns: { [Each in SetupList]: Column<Listed<Each>>[] } = {
    organisations: [link, code],
    programmes: [
      link,
      code,
      organisation,
      { header: t("fields.currency"), cell: ({ entry }) => entry.currency },
      { header: t("fields.period"), cell: ({ entry }) => periods(entry.period) },
    ],
    providers: [
      link,
      code,
      { header: t("fields.rail"), cell: ({ entry }) => t(`fields.rails.${entry.rail.kind}`) },
      { header: t("fields.accountType"), cell: ({ entry }) => t(`fields.accountTypes.${entry.accountType ?? "any"}`) },
    ],
    people: [
      link,
      {
        header: t("fields.subject"),
        cell: ({ entry }) => (
          <>
            <span className="reference">{entry.subject}</span>
            <Aside>{entry.email}</Aside>
          </>
        ),
      },
      {
        header: t("roles.title"),
        cell: ({ entry }) =>
          entry.roles.length === 0 ? (
            <Tag tone="warn">{t("roles.none")}</Tag>
          ) : (
            entry.roles.map((role, at) => <p key={at}>{roleName(role)}</p>)
          ),
      },
      {
        header: t("list.lastSignedIn"),
        cell: ({ lastSignedInAt }) => (lastSignedInAt ? <Time at={lastSignedInAt} /> : t("list.never")),
      },
    ],
    clients: [
      link,
      organisation,
      {
        header: t("fields.programmes"),
        cell: ({ entry }) =>
          entry.programmes.map((each) => nameOf(names.programmes, each)).join(", ") || t("entry.none"),
      },
      { header: t("fields.sourceIds"), cell: ({ entry }) => entry.sourceIds.join(", ") || t("entry.none") },
    ],
  };
  return columns[list];
}
