// Shared by the scripts. It runs before anything is installed, so it may use only Node's own modules.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

/**
 * @param {string} message
 * @returns {never}
 */
export function quit(message) {
  console.error(message);
  process.exit(1);
}

/**
 * Runs a program in the project's folder and says whether it succeeded. A stop signal ends it, and then us.
 * @param {string} program
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 * @returns {Promise<boolean>}
 */
export function run(program, args, env = {}) {
  const child = spawn(program, args, { cwd: root, stdio: "inherit", env: { ...process.env, ...env } });
  /** @param {NodeJS.Signals} signal */
  const stop = (signal) => {
    child.once("exit", () => process.exit(1)).kill(signal);
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  return new Promise((resolve) => {
    child.once("error", () => resolve(false)).once("close", (code) => resolve(code === 0));
  }).finally(() => process.off("SIGINT", stop).off("SIGTERM", stop));
}

/**
 * Runs one of the installed tools.
 * @param {string} tool
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 * @returns {Promise<boolean>}
 */
export function runTool(tool, args, env) {
  return run(process.execPath, [join(root, "node_modules", ".bin", tool), ...args], env);
}

/**
 * @param {string} path A file or folder, from the project's root.
 * @returns {string[]} Its files, without tests.
 */
export function sourceFiles(path) {
  const found = statSync(join(root, path), { throwIfNoEntry: false });
  if (!found || /\.test\.tsx?$/.test(path)) return [];
  if (!found.isDirectory()) return [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => sourceFiles(`${path}/${name}`));
}

/**
 * Does a step unless its stamp shows that it was done for the same content.
 * @param {{ stamp: string, inputs: string[], force?: boolean }} step
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
export async function whenChanged({ stamp, inputs, force }, work) {
  const hash = createHash("sha256").update(`${process.platform} ${process.arch}`);
  for (const file of inputs.flatMap(sourceFiles)) hash.update(`\0${file}\0`).update(readFileSync(join(root, file)));
  const digest = hash.digest("hex");

  const stampFile = join(root, stamp);
  if (!force && existsSync(stampFile) && readFileSync(stampFile, "utf8") === digest) return;
  rmSync(stampFile, { force: true });
  await work();
  mkdirSync(dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, digest);
}
