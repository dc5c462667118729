import { startWorker } from "@/lib/worker";
import { requireProduction } from "../database";
import { runService } from "../service";

export async function worker(): Promise<void> {
  await requireProduction();
  await runService("worker", startWorker);
}
