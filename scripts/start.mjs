import { buildCommand, buildPortal } from "./compile.mjs";
import { installIfNeeded } from "./install.mjs";

await installIfNeeded();
await buildCommand();
await buildPortal();

// The sandbox runs in this same process, so that every signal reaches it.
process.argv.splice(2, 0, "sandbox");
await import(new URL("../bin/annona.mjs", import.meta.url).href);
