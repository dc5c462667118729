import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { queryOf, type PageProps } from "@/app/_lib/params";
import { titled } from "@/app/_lib/words";
import { Logo } from "@/components/logo";
import { MessagePage } from "@/components/message-page";
import { Notice } from "@/components/notice";
import { signInAction } from "./actions";

export const generateMetadata = titled((t) => t("shell.signIn.title"));

export default async function SignInPage(props: PageProps): Promise<ReactNode> {
  const t = await getTranslations("shell");
  const { error, ended, next } = await queryOf(props);
  return (
    <main className="px-4 pt-[12dvh]">
      <div className="space-y-1 text-center">
        <Logo />
        <p className="text-muted">{t("tagline")}</p>
      </div>
      <MessagePage title={t("signIn.title")}>
        {error && <Notice tone="bad">{t("signIn.failed", { failure: error })}</Notice>}
        {ended && <Notice>{t("signIn.ended")}</Notice>}
        <p className="text-muted">{t("signIn.body")}</p>
        <form action={signInAction}>
          <input type="hidden" name="next" value={next ?? "/"} />
          <button className="button button-main w-full">{t("signIn.button")}</button>
        </form>
      </MessagePage>
    </main>
  );
}
