import { signInSettings } from "@/lib/sign-in/settings";
import { requireProduction } from "../database";
import { runService } from "../service";
import { startWebServer } from "../web-server";

export async function serve({ port, host }: { port: number; host: string }): Promise<void> {
  await requireProduction();
  // A wrong setting should stop the start, not the first person's sign-in.
  signInSettings();
  await runService("portal", () => startWebServer(port, host));
}
