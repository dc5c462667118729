// The sandbox's web and worker processes. Only its supervisor can start them, as they accept sandbox keys.
import { publicUrl, SettingsError } from "@/lib/core/settings";
import { exitAfter } from "./exit";
import { runService } from "./service";

async function start(role: string | undefined): Promise<{ stop(): Promise<void> }> {
  if (role === "worker") return (await import("@/lib/worker")).startWorker();
  const { port, hostname } = new URL(publicUrl());
  return (await import("./web-server")).startWebServer(Number(port || 80), hostname);
}

await exitAfter(async () => {
  if (!process.connected) throw new SettingsError('Start a sandbox with "annona sandbox".');
  // The channel closes when the supervisor dies, even by kill -9.
  process.once("disconnect", () => process.exit(1));
  const role = process.argv[2];
  await runService(role === "worker" ? "worker" : "portal", async () => {
    const service = await start(role);
    process.send?.("ready");
    return service;
  });
});
