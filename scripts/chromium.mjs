import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { run, runTool } from "./project.mjs";

const names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/**
 * A file of the right name is not enough: it may be a placeholder, or lack its libraries.
 * @param {string} path
 * @returns {boolean}
 */
function works(path) {
  return spawnSync(path, ["--version"], { timeout: 30_000 }).status === 0;
}

/**
 * The Chromium that ANNONA_CHROMIUM names, or else one that is already on this machine.
 * @param {string} playwrightsOwn Where Playwright's download would be.
 * @returns {string | undefined}
 */
export function findChromium(playwrightsOwn) {
  if (process.env.ANNONA_CHROMIUM) return process.env.ANNONA_CHROMIUM;
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return [...names.flatMap((name) => folders.map((folder) => join(folder, name))), playwrightsOwn].find(works);
}

/** @returns {Promise<boolean>} */
async function installFromDebian() {
  if (process.getuid?.() !== 0 || !works("apt-get")) return false;
  const flags = ["-y", "-qq", "--no-install-recommends"];
  await run("apt-get", ["update", "-qq"]);
  return run("apt-get", ["install", ...flags, "chromium", "fonts-liberation"], { DEBIAN_FRONTEND: "noninteractive" });
}

/**
 * Finds a Chromium or installs one.
 * @returns {Promise<{ path: string } | { problem: string }>}
 */
export async function getChromium() {
  const { chromium } = await import("@playwright/test");
  const find = () => findChromium(chromium.executablePath());
  if (!find()) {
    console.log("Getting Chromium for the browser tests...");
    await installFromDebian();
  }
  if (!find()) await runTool("playwright", ["install", "--no-shell", "chromium"]);

  const path = find();
  if (!path) return { problem: "The browser tests need Chromium: install it, or set ANNONA_CHROMIUM to its path." };
  return works(path) ? { path } : { problem: `ANNONA_CHROMIUM names a program that does not run: ${path}` };
}
