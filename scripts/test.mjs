import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getChromium } from "./chromium.mjs";
import { buildCommand, buildPortal } from "./compile.mjs";
import { installIfNeeded } from "./install.mjs";
import { runTool } from "./project.mjs";

/** @typedef {{ passed: number, failed: number }} Tally */

const reports = mkdtempSync(join(tmpdir(), "annona-reports-"));
process.once("exit", () => rmSync(reports, { recursive: true, force: true }));

/**
 * A skipped test counts as failed, and so does a runner that broke outside any test.
 * @param {boolean} succeeded
 * @param {number} passed
 * @param {number} total
 * @returns {Tally}
 */
function tally(succeeded, passed, total) {
  return { passed, failed: Math.max(total - passed, succeeded && passed > 0 ? 0 : 1) };
}

/** @returns {Promise<Tally>} */
async function unitAndDatabaseTests() {
  const file = join(reports, "vitest.json");
  const succeeded = await runTool("vitest", ["run", "--reporter=default", "--reporter=json", `--outputFile=${file}`]);
  if (!existsSync(file)) return tally(false, 0, 0);
  const { numPassedTests, numTotalTests } = JSON.parse(readFileSync(file, "utf8"));
  return tally(succeeded, numPassedTests, numTotalTests);
}

/** @returns {Promise<Tally>} */
async function browserTests() {
  const chromium = await getChromium();
  if ("problem" in chromium) {
    console.error(chromium.problem);
    return tally(false, 0, 0);
  }
  await buildPortal();
  const file = join(reports, "playwright.json");
  const env = { ANNONA_CHROMIUM: chromium.path, PLAYWRIGHT_JSON_OUTPUT_FILE: file };
  const succeeded = await runTool("playwright", ["test", "--reporter=list,json"], env);
  if (!existsSync(file)) return tally(false, 0, 0);
  const { expected, unexpected, flaky, skipped } = JSON.parse(readFileSync(file, "utf8")).stats;
  return tally(succeeded, expected, expected + unexpected + flaky + skipped);
}

await installIfNeeded();
await buildCommand();
const first = await unitAndDatabaseTests();
const second = await browserTests();
const failed = first.failed + second.failed;
console.log(`\n${first.passed + second.passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
