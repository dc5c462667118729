import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import postgres from "postgres";
import { Api, type Run } from "./api";
import { percentile, timed } from "./clock";
import { writeBatch, writeBeneficiaries } from "./files";
import { measureFloor } from "./floor";
import { measurePages, pageMs, pagesOf, signIn } from "./pages";
import { count, printTargets, ratioTarget, seconds, stage, target } from "./report";
import { withSandbox, type Sandbox } from "./sandbox";

const { values: flags } = parseArgs({
  options: { rows: { type: "string", default: "1000000" }, quick: { type: "boolean" } },
});
const rows = Number(flags.rows);
if (!Number.isInteger(rows) || rows < 100_000 || rows > 5_000_000 || rows % 10 !== 0) {
  console.error("--rows takes a multiple of 10 from 100000 to 5000000.");
  process.exit(2);
}
const smallRows = 10_000;
const memoryLimitMb = 512;

function describe(name: string, run: Run): void {
  const steps = {
    upload: run.uploaded,
    check: run.checked - run.uploaded,
    approve: run.approved - run.checked,
    pay: run.completed - run.approved,
  };
  stage(
    name,
    `${seconds(run.completed)} (${Object.entries(steps)
      .map(([step, value]) => `${step} ${seconds(value)}`)
      .join(", ")})`,
  );
}

/** A sandbox's ministry, funded and with `payees` beneficiaries. */
async function prepare(sandbox: Sandbox, payees: number) {
  const api = new Api(sandbox);
  const cookie = await signIn(sandbox);
  await api.fund();
  const imported = await api.importBeneficiaries(await writeBeneficiaries(join(sandbox.dataDir, "people.csv"), payees));
  stage(`Import ${count(payees)} beneficiaries`, seconds(imported));
  const batchFile = (size: number, kind = "csv"): Promise<string> =>
    writeBatch(join(sandbox.dataDir, `batch-${size}.${kind}`), size);
  return { api, cookie, imported, batchFile };
}

function memoryTargets(sandbox: Sandbox, after: string): void {
  for (const [role, mb] of Object.entries(sandbox.peakMemory())) {
    target(
      `Peak memory of the ${role} process, ${after}`,
      `${Math.round(mb)} MB`,
      `under ${memoryLimitMb} MB`,
      mb < memoryLimitMb,
    );
  }
}

/** In a database of its own, as the figures that the large one is held against. */
async function smallDatabase(sandbox: Sandbox): Promise<{ pages: Map<string, number>; tenth: number }> {
  const { api, cookie, batchFile } = await prepare(sandbox, rows / 10);
  const small = await api.pay(await batchFile(smallRows), "programme=MAIN&cycle=2031-01");
  const pages = await measurePages(sandbox, cookie, small.id);
  const tenth = await api.pay(await batchFile(rows / 10), "programme=MAIN&cycle=2031-02");
  describe(`Pay ${count(rows / 10)}`, tenth);
  return { pages, tenth: tenth.completed };
}

async function fiveCycles(sandbox: Sandbox): Promise<void> {
  const { api, batchFile } = await prepare(sandbox, rows / 5);
  const file = await batchFile(rows / 5);
  const times: number[] = [];
  for (let cycle = 1; cycle <= 5; cycle++) {
    times.push((await api.pay(file, `programme=MAIN&cycle=2031-0${cycle}`)).completed);
  }
  stage(`Five cycles of ${count(rows / 5)}`, times.map(seconds).join(", "));
  ratioTarget(`The fifth cycle of ${count(rows / 5)}`, times[4] ?? NaN, times[0] ?? NaN, "the first", 1.3);
}

/** Pays from a workbook, while someone reads pages and a small urgent batch is put through. */
async function busyRun(
  sandbox: Sandbox,
  { api, cookie, batchFile }: Awaited<ReturnType<typeof prepare>>,
): Promise<void> {
  const [workbook, few] = [await batchFile(rows, "xlsx"), await batchFile(100)];
  const loads: number[] = [];
  let paying = true;
  let others: Promise<[Run, unknown]> | undefined;
  async function read(id: string): Promise<void> {
    const { "Batch page": batch, Dashboard: dashboard } = pagesOf(id);
    while (paying) {
      for (const page of [batch, dashboard]) if (page) loads.push(await pageMs(sandbox, cookie, page));
      await sleep(1000);
    }
  }
  const run = await api.pay(workbook, "programme=MAIN&cycle=2031-02", (id) => {
    others = Promise.all([sleep(rows / 200).then(() => api.pay(few, "programme=URGENT&priority=urgent")), read(id)]);
  });
  paying = false;
  const urgent = (await others)?.[0].completed ?? NaN;
  describe(`Pay ${count(rows)} from XLSX, under other use`, run);
  target(
    "An urgent batch of 100, during a large one",
    seconds(urgent),
    "ends first",
    urgent + rows / 200_000 < run.completed - run.approved,
  );
  const p95 = percentile(loads, 0.95);
  target("Pages during a large batch, 95th percentile", `${Math.round(p95)} ms`, "under 1,000 ms", p95 < 1000);
  memoryTargets(sandbox, "with XLSX too");
}

async function largeDatabase(sandbox: Sandbox, small?: Awaited<ReturnType<typeof smallDatabase>>): Promise<void> {
  const sql = postgres(sandbox.databaseUrl, { max: 1, onnotice: () => {} });
  const floor = await measureFloor(sql, rows).finally(() => sql.end());
  stage(`The floor for ${count(rows)}`, seconds(floor));
  const ministry = await prepare(sandbox, rows);
  const { api, cookie, imported, batchFile } = ministry;
  const run = await api.pay(await batchFile(rows), "programme=MAIN&cycle=2031-01");
  describe(`Pay ${count(rows)}`, run);
  const exported = await api.exportResults(run.id);
  if (exported.rows !== rows) throw new Error(`The export has ${exported.rows} rows`);
  stage(`Export ${count(rows)} results`, `${seconds(exported.seconds)} (first byte ${seconds(exported.first)})`);

  ratioTarget(`${count(rows)} payments, first byte to completed`, run.completed, floor, "the floor", 4);
  ratioTarget("Upload to awaiting_approval", run.checked, floor, "the floor", 1.5);
  if (small) ratioTarget(`${count(rows)} against ${count(rows / 10)}`, run.completed, small.tenth, "its time", 12);
  ratioTarget(`Importing ${count(rows)} beneficiaries`, imported, floor, "the floor", 4);
  ratioTarget(`Exporting ${count(rows)} results`, exported.seconds, floor, "the floor", 1);
  for (const [name, ms] of await measurePages(sandbox, cookie, run.id)) {
    const before = small?.pages.get(name) ?? 0;
    const figure = `${Math.round(ms)} ms${small ? ` (${Math.round(before)} with ${count(smallRows)})` : ""}`;
    target(name, figure, "at most 2 ×, or under 300 ms", ms < 300 || ms <= 2 * before);
  }
  memoryTargets(sandbox, "with CSV");
  if (!small) return;
  const [verifying, verdict] = await timed(async () => sandbox.verify());
  stage("annona verify", `${seconds(verifying)} (${verdict})`);
  await busyRun(sandbox, ministry);
}

console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
const small = flags.quick ? undefined : await withSandbox(smallDatabase);
await withSandbox((sandbox) => largeDatabase(sandbox, small));
if (!flags.quick) await withSandbox(fiveCycles);
process.exitCode = printTargets() ? 0 : 1;
