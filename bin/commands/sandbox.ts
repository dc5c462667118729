import { SandboxFolder } from "@/sandbox/folder";
import { runSandbox } from "@/sandbox/run";
import { stopSignal } from "../exit";
import { migrationsFolder, sandboxChildProgram } from "../paths";
import { readSetupFile } from "../setup-file";

export function sandbox(options: { port: number; data: string; setup?: string }): Promise<void> {
  return runSandbox({
    port: options.port,
    folder: new SandboxFolder(options.data),
    setup: options.setup === undefined ? undefined : readSetupFile(options.setup),
    migrationsFolder,
    childProgram: sandboxChildProgram,
    signal: stopSignal(),
  });
}
