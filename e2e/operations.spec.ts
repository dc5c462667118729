import { expect, test } from "@playwright/test";
import postgres from "postgres";
import { apiAs } from "./support/api";
import { expectSoundPage } from "./support/page-checks";
import { signInAs, startSandbox, type Sandbox } from "./support/sandbox";

const person = (role: string, scope = {}) => ({ subject: role, name: `Sample ${role}`, roles: [{ role, ...scope }] });
const setup = {
  organisations: [{ code: "MOSA", name: "Sample Ministry" }],
  programmes: [{ code: "CHILD", name: "Child grant", organisation: "MOSA", currency: "KES", country: "KE" }],
  providers: [{ code: "POST", name: "Sample Post Bank", rail: { kind: "desk" } }],
  people: [
    ...["payer", "approver", "treasurer"].map((role) => person(role, { organisation: "MOSA" })),
    ...["admin", "auditor"].map((role) => person(role)),
    person("clerk", { provider: "POST" }),
  ],
};

let sandbox: Sandbox;
let batch: string;

test.describe.configure({ mode: "serial" });
test.beforeAll(async () => {
  sandbox = await startSandbox({ setup });
  const payer = apiAs(sandbox, "payer");
  await apiAs(sandbox, "treasurer").post("/programmes/CHILD/fundings", { amount: "100", reference: "W-1" });
  await payer.upload(
    "/beneficiary-imports",
    ["payee_id,provider,account", "A,POST,7700112230", "B,POST,7700112231"],
    "done",
  );
  const { id, digest } = await payer.upload("/batches", ["payee_id,amount", "A,75", "B,25"], "awaiting_approval");
  batch = id;
  await apiAs(sandbox, "approver").post(`/batches/${id}/approvals`, { digest });
  await apiAs(sandbox, "clerk").post(`/payout-lists/${id}-S1/acceptance`);
  // The clerk has been silent for four days, and the job that would say so has died.
  const sql = postgres(sandbox.databaseUrl, { max: 1 });
  await sql`update slices set sent_at = now() - interval '4 days'`;
  await sql`update pgboss.job set state = 'failed', completed_on = now(), start_after = now(), output = '{"message": "Sample fault"}'
            where name = 'slice.advance' and state < 'active' and start_after > now()`;
  await sql.end();
});
test.afterAll(() => sandbox?.stop());

test("an administrator runs a dead job again, and an auditor only reads", async ({ page }) => {
  await signInAs(page, "Sample admin", sandbox.url);
  await page.getByRole("link", { name: "Operations" }).click();
  await expect(page.getByText("Sample fault")).toBeVisible();
  await expectSoundPage(page, "operations");
  await page.getByRole("button", { name: "Run again" }).click();
  await expect(page.getByText("The job is queued for one more try")).toBeVisible();

  await signInAs(page, "Sample auditor");
  await expect(async () => {
    await page.goto(`${sandbox.url}/operations?page=abc`);
    await expect(page.getByRole("row", { name: `${batch}-S1` })).toContainText("4 days", { timeout: 500 });
  }).toPass();
  await signInAs(page, "Sample payer");
  await page.goto(`${sandbox.url}/operations`);
  await expect(page.getByRole("heading", { name: "You do not have access to this page" })).toBeVisible();
});

test("metrics need a token, and name no payee", async () => {
  const read = (who?: string) =>
    fetch(`${sandbox.url}/metrics`, { headers: who ? { authorization: `Bearer ${sandbox.tokens[who]}` } : {} });
  expect([(await read()).status, (await read("payer")).status]).toEqual([401, 403]);
  const text = await (await read("auditor")).text();
  expect(text).toContain("annona_workers 1\n");
  expect(text).toContain('annona_payouts_unknown{provider="POST"} 2\n');
  expect(text).not.toMatch(/Sample|7700/);
});

test("a payer proposes an outcome with evidence, and an approver confirms it", async ({ page }) => {
  await signInAs(page, "Sample payer", sandbox.url);
  await page.goto(`${sandbox.url}/exceptions/%00`);
  await expect(page.getByRole("heading", { name: "Page not found" })).toBeVisible();
  await page.goto(`${sandbox.url}/exceptions`);
  await page.getByRole("link", { name: "Look into this" }).click();
  await page.getByRole("checkbox", { name: `${batch}-2` }).check();
  await page.getByLabel("Outcome", { exact: true }).selectOption("failed");
  const submit = page.getByRole("button", { name: "Ask an approver to confirm" });
  await page.getByLabel("Applies to").selectOption("all");
  await submit.click();
  await expect(page.getByText("You chose some payouts").first()).toBeVisible();
  await page.getByLabel("Applies to").selectOption("split");
  await submit.click();
  await expect(page.getByText("Enter a value.").first()).toBeVisible();
  await expectSoundPage(page, "propose");
  await page.getByLabel("Evidence").fill("The bank wrote that 7700112230 is closed");
  await submit.click();
  await expect(page.getByText("An approver other than Sample payer must")).toBeVisible();

  await signInAs(page, "Sample approver");
  await expectSoundPage(page, "home-proposals");
  await page.getByRole("link", { name: `${batch}-S1` }).click();
  await expect(page.getByText("The bank wrote that •••230 is closed")).toBeVisible();
  await expect(page.getByText(/KES\s75\.00 goes back to the available funds/)).toBeVisible();
  await expectSoundPage(page, "confirm");
  await page.getByRole("button", { name: /^Confirm: 1 payout paid/ }).click();
  await expect(page.getByText("Confirmed by Sample approver")).toBeVisible();
  await expectSoundPage(page, "exception-closed");
  const { balance } = (await apiAs(sandbox, "payer").get("/programmes/CHILD")).body;
  expect(balance).toMatchObject({ available: "75.00", held: "0.00", paid: "25.00" });
});
