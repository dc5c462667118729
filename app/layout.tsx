import type { Metadata } from "next";
import { connection } from "next/server";
import { NextIntlClientProvider } from "next-intl";
import { getLocale, getMessages, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { isSandbox } from "@/lib/core/settings";
import "./globals.css";

export async function generateMetadata(): Promise<Metadata> {
  const name = (await getTranslations("shell"))("name");
  return { title: { default: name, template: `%s – ${name}` } };
}

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  // One build serves a sandbox or production, so nothing may be rendered ahead of time.
  await connection();
  const t = await getTranslations("shell");
  const { ui } = await getMessages();
  return (
    <html lang={await getLocale()}>
      <body className="flex min-h-dvh flex-col">
        {isSandbox() && (
          <aside
            aria-label={t("sandbox")}
            className="bg-warn-soft px-4 py-1.5 text-center text-[0.8125rem] font-medium text-warn"
          >
            {t("sandbox")}
          </aside>
        )}
        {/* The browser gets only the words that its own components use. */}
        <NextIntlClientProvider messages={{ ui }}>{children}</NextIntlClientProvider>
      </body>
    </html>
  );
}
