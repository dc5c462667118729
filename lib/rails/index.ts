import { z } from "zod";
import { mobileMoneyRail } from "./mobile-money";
import { mobileMoneySettings } from "./mobile-money/settings";
import type { Rail } from "./rail";

export const railSettings = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("desk") }),
  mobileMoneySettings,
]);
export type RailSettings = z.output<typeof railSettings>;

/** Never shown, exported or audited. */
export const secretRailSettings: readonly string[] = ["password", "apiKey"];

/** Undefined for a rail that people work by hand. */
export function railFor(settings: RailSettings): Rail | undefined {
  return settings.kind === "mobile-money" ? mobileMoneyRail(settings) : undefined;
}
