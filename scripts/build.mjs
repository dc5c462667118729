import { buildCommand, buildPortal } from "./compile.mjs";
import { installIfNeeded } from "./install.mjs";

await installIfNeeded();
await buildCommand({ force: true });
if (!process.argv.includes("--command-only")) await buildPortal({ force: true });
