import { rmSync } from "node:fs";
import { join } from "node:path";
import { quit, root, runTool, whenChanged } from "./project.mjs";

const shared = ["lib", "db", "messages", "package.json", "package-lock.json", "tsconfig.json", "scripts/compile.mjs"];

/**
 * @param {string[]} entryPoints
 * @param {string} outdir
 * @returns {Promise<void>}
 */
async function bundle(entryPoints, outdir) {
  const { build } = await import("esbuild");
  rmSync(join(root, outdir), { recursive: true, force: true });
  await build({
    absWorkingDir: root,
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
    sourcemap: true,
    logLevel: "warning",
  }).catch(() => quit(`${entryPoints[0]} could not be built.`));
}

/**
 * Bundles the `annona` command into dist/. Each subcommand is a chunk that loads only when it runs.
 * @param {{ force?: boolean }} [options]
 * @returns {Promise<void>}
 */
export function buildCommand({ force } = {}) {
  return whenChanged({ stamp: "dist/.stamp", inputs: [...shared, "bin", "sandbox"], force }, () =>
    bundle(["bin/main.ts", "bin/sandbox-child.ts"], "dist"),
  );
}

/**
 * Bundles a contributor's tool, such as the benchmark, apart from the product.
 * @param {string} name Its folder, which holds a main.ts.
 * @returns {Promise<string>} The bundle's path.
 */
export async function buildTool(name) {
  await bundle([`${name}/main.ts`], `.tools/${name}`);
  return join(root, ".tools", name, "main.js");
}

/**
 * @param {{ force?: boolean }} [options]
 * @returns {Promise<void>}
 */
export function buildPortal({ force } = {}) {
  const inputs = [...shared, "app", "components", "public", "next.config.mjs", "postcss.config.mjs"];
  return whenChanged({ stamp: ".next/.stamp", inputs, force }, async () => {
    console.log("Building the portal...");
    const env = { NEXT_TELEMETRY_DISABLED: "1", NODE_ENV: "production" };
    if (!(await runTool("next", ["build"], env))) quit("The portal could not be built.");
  });
}
