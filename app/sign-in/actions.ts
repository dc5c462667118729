"use server";

import { signIn, signOut } from "@/app/_lib/auth";
import { text } from "@/app/_lib/forms";

export async function signInAction(form: FormData): Promise<never> {
  const next = text(form, "next") ?? "/";
  // Only an address of our own, or a crafted link could send someone elsewhere once they trust the page.
  return signIn(undefined, { redirectTo: /^\/(?![/\\])[!-~]*$/.test(next) ? next : "/" });
}

export async function signOutAction(): Promise<never> {
  return signOut();
}
