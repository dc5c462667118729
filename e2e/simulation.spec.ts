import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "@playwright/test";
import { buildTool } from "../scripts/compile.mjs";

async function simulate(program: string, ...flags: string[]) {
  const child = spawn(process.execPath, [program, "--seed", "1", "--payments", "1000", ...flags]);
  const abandon = () => child.kill("SIGTERM");
  process.once("exit", abandon);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const [code] = await once(child, "close");
  process.off("exit", abandon);
  return { code, output };
}

// Both spend most of their time waiting, so they run side by side.
let real: ReturnType<typeof simulate>;
let mutant: ReturnType<typeof simulate>;

test.beforeAll(async () => {
  const program = await buildTool("simulation");
  real = simulate(program);
  mutant = simulate(program, "--without-unknown-rule");
});

test("everyone is paid once through crashes and provider faults, and every kind of fault fires", async () => {
  const { code, output } = await real;
  expect(output).toContain("1 of 1 seeds passed");
  expect(code).toBe(0);
});

test("the simulation catches a worker that takes unknown for failed", async () => {
  const { code, output } = await mutant;
  expect(output).toContain("failed but credited");
  expect(output).toContain("credited twice");
  expect(code).toBe(1);
});
