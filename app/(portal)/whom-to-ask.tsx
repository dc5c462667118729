import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import type { Actor } from "@/lib/core/access/actor";
import { listAdministrators, profileOf } from "@/lib/people/queries";

export async function WhomToAsk({ actor }: { actor: Actor }): Promise<ReactNode> {
  const t = await getTranslations("shell.noRole");
  const [administrators, { subject }] = await Promise.all([listAdministrators(), profileOf(actor)]);
  return (
    <>
      <p>{t.rich("ask", { subject, id: (id) => <code className="reference font-semibold">{id}</code> })}</p>
      {administrators.length === 0 && <p>{t("noAdministrator")}</p>}
      <ul className="list-disc space-y-1 ps-5 empty:hidden">
        {administrators.map(({ name, email }, at) => (
          <li key={at}>
            {name}{" "}
            {email && (
              <a className="link" href={`mailto:${email}`}>
                {email}
              </a>
            )}
          </li>
        ))}
      </ul>
    </>
  );
}
