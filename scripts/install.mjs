import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { quit, root, run } from "./project.mjs";

/** @typedef {Record<string, { version?: string, optional?: boolean }>} Packages */

/**
 * @param {string} file
 * @returns {Packages}
 */
function packagesIn(file) {
  return existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), "utf8")).packages : {};
}

/**
 * Compares the lock with npm's own record of what it installed, which it writes last.
 * @returns {boolean}
 */
function isInstalled() {
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, { version, optional }]) =>
      path === "" || (installed[path] ? installed[path].version === version : optional),
  );
}

/** @returns {Promise<void>} */
export async function installIfNeeded() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19)) quit(`Annona needs Node 20.19 or later. This is ${process.version}.`);
  if (isInstalled()) return;

  console.log("Installing packages...");
  const flags = ["--include=dev", "--include=optional", "--no-audit", "--no-fund", "--loglevel=error"];
  if (!(await run("npm", ["ci", ...flags]))) quit("The packages could not be installed. npm gives the cause above.");
}
