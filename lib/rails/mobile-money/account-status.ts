import type { RailPayout } from "@/lib/rails/rail";
import { bodyOf, saysNotFound, type Api } from "./api";
import { fieldsOf, partyKeys, textOf } from "./wire";

const openByStatus = new Map([
  ["available", true],
  ["unavailable", false],
  ["unregistered", false],
]);

/** The address holds the account, so nothing about this call may be logged. */
export async function isAccountOpen(
  api: Api,
  { account, accountType }: Pick<RailPayout, "account" | "accountType">,
): Promise<boolean | undefined> {
  const answer = await api.read(`/accounts/${partyKeys[accountType]}/${encodeURIComponent(account)}/status`);
  if (saysNotFound(answer)) return false;
  return openByStatus.get(textOf(fieldsOf(bodyOf(answer)).accountStatus)?.toLowerCase() ?? "");
}
