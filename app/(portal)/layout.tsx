import { getTranslations } from "next-intl/server";
import Form from "next/form";
import Link from "next/link";
import type { ReactNode } from "react";
import { requireActor } from "@/app/_lib/session";
import { signOutAction } from "@/app/sign-in/actions";
import { Logo } from "@/components/logo";
import { NavLinks } from "@/components/nav-links";
import { can, type Permission } from "@/lib/core/access/permissions";

const sections = {
  dashboard: "programme.read",
  batches: "programme.read",
  desk: "desk.work",
  beneficiaries: "beneficiary.read",
  programmes: "programme.read",
  exceptions: "programme.read",
  operations: "operations.read",
  audit: "audit.read",
  setup: "setup.read",
} as const satisfies Record<string, Permission>;

export default async function PortalLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const actor = await requireActor();
  const t = await getTranslations("shell");
  const open = (Object.keys(sections) as (keyof typeof sections)[]).filter((name) => can(actor, sections[name]));
  const links = [
    { href: "/", label: t("nav.home") },
    ...open.map((name) => ({ href: `/${name}`, label: t(`nav.${name}`) })),
  ];
  const roles = [...new Set(actor.grants.map(({ role }) => t(`roles.${role}`)))];

  const menu = (
    <nav aria-label={t("navigation")} className="space-y-3">
      <NavLinks links={links} />
      <div className="border-t border-line pt-3">
        <p className="px-3 pb-1 text-sm">
          <span className="block font-semibold">{actor.name}</span>
          <span className="text-muted">{roles.join(", ")}</span>
        </p>
        <NavLinks links={[{ href: "/account", label: t("nav.account") }]} />
        <form action={signOutAction}>
          <button className="w-full rounded-md px-3 py-2 text-start font-medium text-muted hover:bg-page hover:text-ink">
            {t("signOut")}
          </button>
        </form>
      </div>
    </nav>
  );

  return (
    <>
      <header className="relative flex flex-wrap items-center gap-y-2 border-b border-line bg-white px-4 py-2.5 lg:px-6">
        <a href="#content" className="link sr-only focus:not-sr-only focus:me-4">
          {t("skip")}
        </a>
        <Link href="/" className="flex lg:w-58">
          <Logo />
        </Link>
        <details className="ms-auto lg:hidden">
          <summary className="button list-none">{t("menu")}</summary>
          <div className="absolute inset-x-0 top-14 z-10 border-b border-line bg-white p-3 shadow-lg">{menu}</div>
        </details>
        {roles.length > 0 && (
          <Form action="/search" prefetch={false} role="search" className="flex w-full gap-2 lg:max-w-lg">
            <input
              type="search"
              name="q"
              aria-label={t("searchHint")}
              placeholder={t("searchHint")}
              className="input min-w-0"
            />
            <button className="button">{t("search")}</button>
          </Form>
        )}
      </header>
      <div className="flex flex-1">
        <div className="hidden w-56 shrink-0 border-e border-line bg-white p-3 lg:block">{menu}</div>
        <main id="content" className="max-w-6xl min-w-0 flex-1 space-y-6 px-4 py-6 lg:px-8">
          {children}
        </main>
      </div>
    </>
  );
}
