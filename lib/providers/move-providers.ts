import { eq } from "drizzle-orm";
import { providers } from "@/db/schema/providers";
import { systemActor } from "@/lib/core/access/actor";
import { ok } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { encryptRailSettings, railSettingsOf } from "./rail-settings";

/** Follows a simulated provider to a new port. It kept its records, so its route version stays as it is. */
export async function moveProviders(fromUrl: string, toUrl: string): Promise<void> {
  await runOnce({ actor: systemActor("sandbox"), action: "provider.save" }, async (tx, trail) => {
    for (const provider of await tx.select().from(providers)) {
      const settings = railSettingsOf(provider);
      if (!("url" in settings) || settings.url !== fromUrl) continue;
      const railSettings = encryptRailSettings(provider.code, { ...settings, url: toUrl });
      await tx.update(providers).set({ railSettings }).where(eq(providers.id, provider.id));
    }
    trail.change = { url: { from: fromUrl, to: toUrl } };
    return ok(null);
  });
}
