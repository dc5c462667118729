import { buildCommand, buildPortal } from "./compile.mjs";
import { installIfNeeded } from "./install.mjs";

// npm and its shell do not pass on every signal, so their end is also a request to stop.
const parent = process.ppid;
if (process.env.npm_lifecycle_event) {
  setInterval(() => process.ppid !== parent && process.kill(process.pid, "SIGTERM"), 200).unref();
}

await installIfNeeded();
await buildCommand();
// `npm run dev` has Next compile pages as they are edited.
if (process.env.npm_lifecycle_event === "dev") process.env.ANNONA_DEV = "1";
else await buildPortal();

// The sandbox runs in this same process, so that every signal reaches it.
process.argv.splice(2, 0, "sandbox");
await import(new URL("../bin/annona.mjs", import.meta.url).href);
