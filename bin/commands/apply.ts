import { applyOrThrow, refreshTokens } from "@/sandbox/setup";
import { withDatabase } from "../database";
import { readSetupFile } from "../setup-file";

export async function apply(file: string, { data }: { data?: string }): Promise<void> {
  const setup = readSetupFile(file);
  await withDatabase(data, async (sandbox) => {
    const { created, updated, unchanged } = await applyOrThrow(setup, sandbox?.state().mobileMoney);
    if (sandbox) await refreshTokens(sandbox);
    console.log(`${created} created, ${updated} updated, ${unchanged} unchanged.`);
  });
}
