import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "@playwright/test";
import { commandLineOf } from "../sandbox/machine";
import { annona, signInAs, startSandbox, type Sandbox } from "./support/sandbox";

const treasurer = {
  subject: "treasurer-1",
  name: "Sample Treasurer",
  roles: [{ role: "treasurer", organisation: "MOSA" }],
};
const setup = {
  organisations: [{ code: "MOSA", name: "Sample Ministry" }],
  programmes: [{ code: "CHILD", name: "Child grant", organisation: "MOSA", currency: "KES", country: "KE" }],
  providers: [{ code: "MOMO", name: "Sample Wallet", rail: { kind: "mobile-money", url: "simulated" } }],
  people: [treasurer],
};

let sandbox: Sandbox;
test.beforeAll(async () => void (sandbox = await startSandbox({ setup })));
test.afterAll(() => sandbox.stop());

const file = (...names: string[]) => join(sandbox.dataDir, ...names);

function pids(): Record<string, number> {
  const postgres = parseInt(readFileSync(file("postgres", "cluster", "postmaster.pid"), "utf8"));
  return { ...JSON.parse(readFileSync(file("pids.json"), "utf8")), postgres };
}

const stillRunning = (processes: Record<string, number>) => Object.values(processes).map(commandLineOf).filter(Boolean);

function call(path: string, body?: object, on = sandbox) {
  return fetch(`${on.url}/api/v1/programmes/CHILD${path}`, {
    headers: { authorization: `Bearer ${on.tokens["treasurer-1"]}`, "content-type": "application/json" },
    ...(body && { method: "POST", body: JSON.stringify(body) }),
  });
}

const available = async (on = sandbox) => (await (await call("", undefined, on)).json()).balance.available;
const health = () => fetch(`${sandbox.url}/health`).then(({ status }) => status, String);

async function fund(reference: string) {
  expect((await call("/fundings", { amount: "100.00", reference })).status).toBe(201);
  return available();
}

test("says where it is and who to sign in as, and keeps its tokens private", () => {
  expect(sandbox.output()).toContain(`Annona is ready at ${sandbox.url}`);
  expect(sandbox.output()).toContain("Sample Treasurer");
  expect(statSync(file("sandbox.json")).mode & 0o777).toBe(0o600);
});

test("leaves no process after SIGTERM, can be verified while stopped, and resumes with its data and tokens", async () => {
  const balance = await fund("before a stop");
  const [{ dataDir, tokens }, before] = [sandbox, pids()];
  expect(await sandbox.kill("SIGTERM")).toBe(0);
  expect([stillRunning(before), existsSync(file("sandbox.json"))]).toEqual([[], false]);
  expect(await annona(["verify", "--data", dataDir])).toEqual({
    code: 0,
    output: expect.stringContaining("are sound"),
  });

  sandbox = await startSandbox({ dataDir });
  expect([sandbox.tokens, await available()]).toEqual([tokens, balance]);
});

test("takes its children with it on kill -9, and resumes", async () => {
  const balance = await fund("before a kill");
  const [{ dataDir, tokens }, before] = [sandbox, pids()];
  await sandbox.kill("SIGKILL");
  await expect.poll(() => stillRunning(before)).toEqual([]);

  sandbox = await startSandbox({ dataDir });
  expect([sandbox.tokens, await available()]).toEqual([tokens, balance]);
});

test("resumes at once after kill -9 of every process", async () => {
  const balance = await fund("before a power cut");
  for (const pid of Object.values(pids()).reverse()) process.kill(pid, "SIGKILL");
  sandbox = await startSandbox({ dataDir: sandbox.dataDir });
  expect(await available()).toBe(balance);
  expect((await annona(["verify", "--data", sandbox.dataDir])).code).toBe(0);
});

for (const name of ["web", "worker", "postgres"]) {
  test(`starts the ${name} process again when it is killed`, async () => {
    const killed = pids()[name];
    process.kill(killed, "SIGKILL");
    await expect.poll(() => [killed, NaN].includes(pids()[name])).toBe(false);
    await expect(async () => {
      expect(await health()).toBe(200);
      expect(stillRunning(pids())).toHaveLength(4);
    }).toPass({ timeout: 60_000 });
  });
}

test("runs beside another sandbox, with separate data and sign-ins", async ({ page }) => {
  await fund("only in the first");
  const other = await startSandbox({ setup });
  try {
    expect(await available(other)).toBe("0.00");
    for (const { url } of [sandbox, other]) await signInAs(page, "Sample Treasurer", url);
    for (const { url } of [sandbox, other]) {
      await page.goto(url);
      await expect(page.getByRole("button", { name: "Sign out" })).toBeVisible();
    }
  } finally {
    await other.stop();
  }
});

test("signs in and out, and the old cookie then opens nothing", async ({ page, context }) => {
  await signInAs(page, "Sample Treasurer", sandbox.url);
  const cookies = await context.cookies();
  await page.getByRole("button", { name: "Sign out" }).click();
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
  await expect(page.getByRole("button", { name: "Someone with no role" })).toBeVisible();

  await context.addCookies(cookies);
  await page.goto(sandbox.url);
  await expect(page).toHaveURL(/\/sign-in/);
});

test("offers an accessible choice of people on a small phone, also when opened as localhost", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(sandbox.url.replace("127.0.0.1", "localhost"));
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
  await expect(page.getByRole("heading", { name: "Choose who to be" })).toBeVisible();
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await page.getByRole("button", { name: "Sample Treasurer" }).click();
  await expect(page).toHaveURL(`${sandbox.url}/`);
});

test("logs each request under an id of its own, without the query or the caller's claims", async () => {
  const headers = { "x-request-id": "mine", "x-annona-address": "192.0.2.1", "x-forwarded-for": "192.0.2.1" };
  const requestId = (await fetch(`${sandbox.url}/health?q=private`, { headers })).headers.get("x-request-id")!;
  const log = () => readFileSync(file("logs", "web.log"), "utf8");
  await expect.poll(log).toContain(requestId);
  const line = log()
    .split("\n")
    .find((text) => text.includes(requestId));
  expect(JSON.parse(line!)).toMatchObject({ requestId, path: "/health", status: 200, address: "127.0.0.1" });
  expect(log()).not.toMatch(/private|"mine"/);
});

test("applies a set-up file while running, repeatably, and gives a new person a token", async () => {
  writeFileSync(
    file("more.json"),
    JSON.stringify({ people: [{ ...treasurer, subject: "treasurer-2", name: "Second" }] }),
  );
  const apply = () => annona(["apply", file("more.json"), "--data", sandbox.dataDir]);
  expect(await apply()).toEqual({ code: 0, output: "1 created, 0 updated, 0 unchanged.\n" });
  expect(await apply()).toEqual({ code: 0, output: "0 created, 0 updated, 1 unchanged.\n" });
  const { tokens } = JSON.parse(readFileSync(file("sandbox.json"), "utf8"));
  expect(tokens).toEqual({ ...sandbox.tokens, "treasurer-2": expect.any(String) });
});

test("names the cause in one line when a command cannot run", async () => {
  writeFileSync(file("cut.json"), '{\n"people": [] x');
  writeFileSync(file("wrong.json"), '{"organisations": [{"code": "NEW"}]}');
  const { dataDir, databaseUrl, url } = sandbox;
  const sandboxKeys = { ANNONA_SANDBOX: "1", DATABASE_URL: databaseUrl, ANNONA_KEYS_FILE: file("keys.json") };
  const cases: [string[], string, Record<string, string>?][] = [
    [["sandbox", "--port", "0", "--data", dataDir], "in use by another sandbox"],
    [["sandbox", "--port", new URL(url).port, "--data", file("other")], "already in use"],
    [["sandbox", "--port", "70000"], "A port is a number"],
    [["sandbox", "--port", "0", "--data", file("cut.json")], "it is a file, not a folder"],
    [["apply", file("absent.json"), "--data", dataDir], "absent.json: no such file"],
    [["apply", file("cut.json"), "--data", dataDir], "is not valid JSON (line 2)"],
    [["apply", file("wrong.json"), "--data", dataDir], "organisations.0.name"],
    [["verify", "--data", file("absent")], "holds no sandbox"],
    [["migrate"], "DATABASE_URL: must begin with postgres://", { DATABASE_URL: "annona" }],
    [["migrate"], "password authentication failed", { DATABASE_URL: databaseUrl.replace(/:\w+@/, ":wrong@") }],
    [["serve", "--host", "127.0.0.1", "--port", "0"], "a sandbox's keys", sandboxKeys],
    [["worker"], "a sandbox's keys", sandboxKeys],
  ];
  for (const [args, cause, env] of cases) {
    const { code, output } = await annona(args, env);
    expect.soft([code, ...output.trim().split("\n")]).toEqual([1, expect.stringContaining(cause)]);
  }
  expect(await health()).toBe(200);
});
