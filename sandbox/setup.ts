import { systemActor } from "@/lib/core/access/actor";
import { explain } from "@/lib/core/result";
import { SettingsError } from "@/lib/core/settings";
import { sandboxTokens } from "@/lib/people/sandbox-access";
import { applySetup, type Applied } from "@/lib/setup/apply-setup";
import type { Announcement, SandboxFolder, SimulatedRail } from "./folder";

/** Fills in each mobile-money rail whose url is "simulated". Checking the rest is left to `applySetup`. */
function withSimulatedRails(setup: unknown, simulated: SimulatedRail): unknown {
  return JSON.parse(JSON.stringify(setup), (key, value: { kind?: unknown; url?: unknown } | null) =>
    key === "rail" && value?.kind === "mobile-money" && value.url === "simulated" ? { ...value, ...simulated } : value,
  );
}

export async function applyOrThrow(setup: unknown, simulated?: SimulatedRail): Promise<Applied> {
  const result = await applySetup(
    systemActor("annona apply"),
    simulated ? withSimulatedRails(setup, simulated) : setup,
  );
  if (!result.ok) throw new SettingsError(`The set-up was not applied. ${explain(result)}`);
  const { ignored } = result.value;
  if (ignored.length > 0) console.error(`This version does not use the set-up's ${ignored.join(" or ")}.`);
  return result.value;
}

/** Gives a token to each person and client that lacks one, and keeps the rest. */
export async function refreshTokens(folder: SandboxFolder): Promise<Record<string, string>> {
  const tokens = await sandboxTokens(folder.state().tokens ?? {});
  folder.remember({ tokens });
  const announced = folder.read<Announcement>("sandbox.json");
  if (announced) folder.write("sandbox.json", { ...announced, tokens });
  return tokens;
}
