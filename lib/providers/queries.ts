import { db, type Executor } from "@/db/client";
import { providers } from "@/db/schema/providers";
import type { Provider } from "./rail-settings";

export type ProviderName = Pick<Provider, "id" | "code" | "name" | "rail" | "accountType" | "paymentsPerMinute">;

/** What anyone who works with payees may know about providers. */
export function listProviderNames(executor: Executor = db()): Promise<ProviderName[]> {
  const { id, code, name, rail, accountType, paymentsPerMinute } = providers;
  return executor.select({ id, code, name, rail, accountType, paymentsPerMinute }).from(providers).orderBy(name);
}
