import type { Metadata } from "next";
import { getTranslations } from "next-intl/server";
import { notFound } from "next/navigation";
import { oneOf, type PageProps } from "@/app/_lib/params";
import { setupLists, type SetupList } from "@/lib/setup/apply-setup";

/** The list that an address names. */
export async function listOf({ params }: PageProps<"list">): Promise<SetupList> {
  return oneOf(setupLists, (await params).list) ?? notFound();
}

export function titledByList(words: "title" | "add"): (props: PageProps<"list">) => Promise<Metadata> {
  return async (props) => ({ title: (await getTranslations("setup.lists"))(`${await listOf(props)}.${words}`) });
}
