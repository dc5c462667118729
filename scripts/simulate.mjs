import { pathToFileURL } from "node:url";
import { buildCommand, buildPortal, buildTool } from "./compile.mjs";
import { installIfNeeded } from "./install.mjs";

await installIfNeeded();
await buildCommand();
await buildPortal();
await import(pathToFileURL(await buildTool("simulation")).href);
