import { getTranslations } from "next-intl/server";
import Link from "next/link";
import type { ReactNode } from "react";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Card } from "@/components/page";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import type { SetupList } from "@/lib/setup/apply-setup";
import { saveEntryAction } from "../actions";
import { Answers, Controls } from "./controls";
import { keyField, sectionsOf } from "./sections";
import { valueAt } from "./setting";

interface EntryFormProps {
  actor: Actor;
  list: SetupList;
  /** Left out for a new entry. */
  stored?: { entry: object; version: string };
}

export async function EntryForm({ actor, list, stored }: EntryFormProps): Promise<ReactNode> {
  const t = await getTranslations("setup");
  const all = await sectionsOf(actor, list, stored?.entry);
  if (stored && !can(actor, "setup.change")) {
    return (
      <Card title={t("entry.details")}>
        <Answers sections={all} entry={stored.entry} />
      </Card>
    );
  }
  const key = keyField(list);
  const fixed = stored && { version: stored.version, [key]: String(valueAt(stored.entry, key)) };
  const sections = all.map((section) => ({
    ...section,
    settings: section.settings.filter(({ name }) => !stored || name !== key),
  }));
  return (
    <Card title={t("entry.details")}>
      {/* The key keeps a redrawn page from pairing a new version with old answers. */}
      <Form key={stored?.version} action={saveEntryAction} hidden={{ list, ...fixed }}>
        <Controls sections={sections} entry={stored?.entry} />
        <div className="flex flex-wrap items-center gap-4">
          <Submit>{stored ? t("entry.save") : t(`lists.${list}.create`)}</Submit>
          <Link href={`/setup/${list}`} className="link">
            {t("entry.cancel")}
          </Link>
        </div>
      </Form>
    </Card>
  );
}
