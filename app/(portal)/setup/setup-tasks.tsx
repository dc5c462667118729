import { getTranslations } from "next-intl/server";
import Link from "next/link";
import { Fragment, type ReactNode } from "react";
import { Card } from "@/components/page";
import { Tag, type Tone } from "@/components/tag";
import { Aside } from "@/components/values";
import type { Actor } from "@/lib/core/access/actor";
import { setupTasks, type Gap, type SetupTask } from "@/lib/setup/tasks";

const tones: Record<SetupTask["state"], Tone> = {
  not_started: "info",
  optional: "plain",
  needs_attention: "warn",
  done: "good",
};

async function GapLine({ list, gap }: { list: SetupTask["list"]; gap: Gap }): Promise<ReactNode> {
  const t = await getTranslations("setup.tasks");
  const { code, count, examples } = gap;
  return (
    <li className="border-s-2 border-warn ps-3">
      {t(`gaps.${code}`, { count })}{" "}
      {examples.map(({ key, name }, at) => (
        <Fragment key={key}>
          {at > 0 && ", "}
          <Link href={`/setup/${list}/${key}`} prefetch={false} className="link">
            {name}
          </Link>
        </Fragment>
      ))}
      {count > examples.length && ` ${t("others", { count: count - examples.length })}`}
    </li>
  );
}

/** What the installation has and lacks, as a card. Nothing for someone who may not see the set-up. */
export async function SetupTasks({ actor }: { actor: Actor }): Promise<ReactNode> {
  const t = await getTranslations("setup");
  const tasks = await setupTasks(actor);
  if (tasks.length === 0) return null;
  return (
    <Card title={t("tasks.title")} flush>
      <ol className="divide-y divide-line">
        {tasks.map(({ list, count, gaps, state }) => (
          <li key={list} className="px-4 py-3 md:px-5">
            <div className="flex items-start justify-between gap-4">
              <p className="min-w-0">
                <Link href={`/setup/${list}`} prefetch={false} className="link">
                  {t(`lists.${list}.title`)}
                </Link>
                <Aside>{count > 0 ? t(`lists.${list}.count`, { count }) : t(`lists.${list}.about`)}</Aside>
              </p>
              <Tag tone={tones[state]}>{t(`tasks.states.${state}`)}</Tag>
            </div>
            <ul className="mt-2 space-y-2 empty:hidden">
              {gaps.map((gap) => (
                <GapLine key={gap.code} list={list} gap={gap} />
              ))}
            </ul>
            {gaps.length > 0 && (list === "programmes" || list === "providers") && (
              <p className="mt-2 text-sm text-muted">{t("tasks.giveRole")}</p>
            )}
          </li>
        ))}
      </ol>
    </Card>
  );
}
