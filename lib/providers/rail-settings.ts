import type { providers } from "@/db/schema/providers";
import { decrypt, encrypt } from "@/lib/core/keys";
import { railSettings, secretRailSettings, type RailSettings } from "@/lib/rails";

export type Provider = typeof providers.$inferSelect;

export function encryptRailSettings(code: string, settings: RailSettings): Buffer {
  return encrypt(JSON.stringify(settings), `provider:${code}`);
}

export function railSettingsOf(provider: Provider): RailSettings {
  return railSettings.parse(JSON.parse(decrypt(provider.railSettings, `provider:${provider.code}`).toString()));
}

/** What may be shown or audited: no secret, and only the end of our own account with the provider. */
export function visibleRailSettings(settings: RailSettings): Record<string, unknown> {
  const visible = Object.fromEntries(Object.entries(settings).filter(([name]) => !secretRailSettings.includes(name)));
  return "account" in settings ? { ...visible, account: `••••${settings.account.slice(-2)}` } : visible;
}
