import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";

const rule = 'if (reply.kind === "unknown") await noteEvent(tx, context.slice, "no_answer", reply.reason);';
const broken = 'if (reply.kind === "unknown") await onRefusal(tx, context, reply.reason);';

/** Builds a worker that takes a reply that says nothing for a refusal. Gives its path. */
export async function buildWorkerWithoutUnknownRule(root: string): Promise<string> {
  let rewritten = false;
  const mutate: Plugin = {
    name: "without-unknown-rule",
    setup(builder) {
      builder.onLoad({ filter: /payouts\/advance-slice\.ts$/ }, ({ path }) => {
        const source = readFileSync(path, "utf8");
        rewritten = source.includes(rule) && source.includes("function onRefusal(");
        return { contents: source.replace(rule, broken), loader: "ts" };
      });
    },
  };
  // Like the product's own bundle, it must lie one folder below the root.
  const outfile = join(root, ".tools", "worker-without-unknown-rule.js");
  const contents = `import { worker } from "./commands/worker"; import { exitAfter } from "./exit"; await exitAfter(worker);`;
  await build({
    absWorkingDir: root,
    stdin: { contents, resolveDir: join(root, "bin") },
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    plugins: [mutate],
  });
  if (!rewritten) throw new Error("The rule has moved from lib/payouts/advance-slice.ts. Update simulation/mutant.ts.");
  return outfile;
}
