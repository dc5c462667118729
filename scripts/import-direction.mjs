// An ESLint rule. Imports run one way: entry points, adaptors, features, rails, core, db.
import { readFileSync } from "node:fs";
import { join, posix, relative } from "node:path";
import ts from "typescript";
import { root, sourceFiles } from "./project.mjs";

/** @typedef {Map<string, Set<string>>} FeatureGraph Each feature, and the features that it imports. */

const layers = ["tests", "entry points", "wiring", "adaptors", "features", "rails", "core", "db"];
const entryPoints = ["app", "components", "bin", "sandbox", "bench", "simulation", "scripts"];
const usersOfPayouts = ["batches", "vouchers", "intents", "bills", "reconciliation", "reports", "cases"];

/**
 * @param {string} path From the project's root.
 * @returns {string | undefined}
 */
function layerOf(path) {
  const [top = "", second = "", third] = path.split("/");
  if (top === "e2e" || top === "testing" || /\.test(\.tsx?)?$/.test(path)) return "tests";
  if (entryPoints.includes(top)) return "entry points";
  if (top !== "lib") return top === "db" ? "db" : undefined;
  if (["adaptors", "rails", "core"].includes(second)) return second;
  return third === undefined ? "wiring" : "features";
}

/**
 * @param {string} path
 * @returns {string | undefined}
 */
function featureOf(path) {
  return layerOf(path) === "features" ? path.split("/")[1] : undefined;
}

/**
 * @param {string} file
 * @param {string} specifier
 * @returns {string | undefined} The imported file's path from the root, unless it is a package.
 */
function targetOf(file, specifier) {
  if (!/^(@\/|\.)/.test(specifier)) return undefined;
  const path = specifier.startsWith("@/") ? posix.join(specifier.slice(2)) : posix.join(file, "..", specifier);
  // "lib/worker" is a file, while "lib/batches" is a folder's index.
  return /^lib\/[^/.]+$/.test(path) && !ts.sys.fileExists(join(root, `${path}.ts`)) ? `${path}/index` : path;
}

/** @returns {FeatureGraph} */
function readFeatureGraph() {
  /** @type {FeatureGraph} */
  const graph = new Map();
  for (const file of sourceFiles("lib")) {
    const feature = featureOf(file);
    if (!feature || !/\.tsx?$/.test(file)) continue;
    for (const { fileName } of ts.preProcessFile(readFileSync(join(root, file), "utf8")).importedFiles) {
      const imported = featureOf(targetOf(file, fileName) ?? "");
      if (imported) graph.set(feature, (graph.get(feature) ?? new Set()).add(imported));
    }
  }
  return graph;
}

/**
 * @param {FeatureGraph} graph
 * @param {string} from
 * @param {string} to
 * @returns {string[] | undefined} The shortest chain of imports between two features.
 */
function chainBetween(graph, from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [feature, chain] of chains) {
    for (const next of graph.get(feature) ?? []) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return chains.get(to);
}

/**
 * @param {string} file
 * @param {string} target
 * @param {() => FeatureGraph} graph
 * @returns {string | undefined}
 */
function faultOf(file, target, graph) {
  const [from, to] = [layerOf(file), layerOf(target)];
  if (!from || !to || from === "tests") return undefined;
  if (file.startsWith("sandbox/providers/") && /^(lib|db)\//.test(target)) {
    return "A simulated provider shares no code with the product that it tests.";
  }
  if (layers.indexOf(to) < layers.indexOf(from)) return `Imports run one way: ${from} may not import ${to}.`;

  const [feature, imported] = [featureOf(file), featureOf(target)];
  if (!feature || !imported || feature === imported) return undefined;
  if (feature === "payouts" && usersOfPayouts.includes(imported)) {
    return `payouts may not import ${imported}, its user.`;
  }
  const chain = chainBetween(graph(), imported, feature);
  return chain && `Features may not form a cycle: ${[feature, ...chain].join(" → ")}.`;
}

/**
 * @param {() => FeatureGraph} [readGraph]
 * @returns {import("eslint").Rule.RuleModule}
 */
export function importDirection(readGraph = readFeatureGraph) {
  return {
    meta: { type: "problem", schema: [] },
    create(context) {
      const file = relative(root, context.filename);
      /** @type {FeatureGraph | undefined} */
      let graph;
      return {
        Program() {
          for (const { fileName, pos } of ts.preProcessFile(context.sourceCode.text).importedFiles) {
            const message = faultOf(file, targetOf(file, fileName) ?? "", () => (graph ??= readGraph()));
            if (message) context.report({ loc: context.sourceCode.getLocFromIndex(pos), message });
          }
        },
      };
    },
  };
}
