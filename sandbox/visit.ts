import { SettingsError } from "@/lib/core/settings";
import type { SandboxFolder } from "./folder";
import { startPostgres } from "./postgres";

/** Points this process at a sandbox's database, starting it if the sandbox is stopped. The result undoes that. */
export async function visitSandbox(folder: SandboxFolder): Promise<() => Promise<void>> {
  const { databaseUrl } = folder.state();
  if (!databaseUrl) throw new SettingsError(`${folder.path} holds no sandbox.`);
  if (folder.holder()) {
    folder.enter(databaseUrl);
    return async () => {};
  }

  const release = await folder.claim();
  const database = await startPostgres({ dataDir: folder.file("postgres"), port: Number(new URL(databaseUrl).port) });
  folder.remember({ databaseUrl: database.url });
  folder.enter(database.url);
  return () => database.stop().finally(release);
}
