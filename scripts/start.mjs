import { buildCommand, buildPortal } from "./compile.mjs";
import { installIfNeeded } from "./install.mjs";

// npm and its shell do not pass on every signal, so their end is also a request to stop.
const parent = process.ppid;
if (process.env.npm_lifecycle_event === "start") {
  setInterval(() => process.ppid !== parent && process.kill(process.pid, "SIGTERM"), 200).unref();
}

await installIfNeeded();
await buildCommand();
await buildPortal();

// The sandbox runs in this same process, so that every signal reaches it.
process.argv.splice(2, 0, "sandbox");
await import(new URL("../bin/annona.mjs", import.meta.url).href);
