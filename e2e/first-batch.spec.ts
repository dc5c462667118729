import { join } from "node:path";
import { expect, test, type Page } from "@playwright/test";
import postgres from "postgres";
import { readCredits } from "../sandbox/providers/mobile-money";
import { csvFile, downloadedText } from "./support/files";
import { expectSoundPage } from "./support/page-checks";
import { annona, signInAs, startSandbox, type Sandbox } from "./support/sandbox";

// One story, told in order, on the sample sandbox that `npm start` gives a newcomer.
test.describe.configure({ mode: "serial" });

let sandbox: Sandbox;
let page: Page;
let batch: string;

const numbers = Array.from({ length: 1000 }, (_, index) => index + 1);
const payee = (number: number) => `E2E-${number}`;
const atDesk = (number: number) => number % 4 === 0;
// The simulated provider rejects the wallets of payees 998 and 999.
const wallet = (number: number) => `0722${String(number).padStart(6, "0")}`;
const cents = (number: number) => 10_000n + BigInt(number) * 7n;
const amount = (number: number) => cents(number).toString().replace(/(..)$/, ".$1");
const add = (amounts: bigint[]) => amounts.reduce((total, each) => total + each, 0n);

const heading = () => page.getByRole("heading", { level: 1 });
const press = (name: string | RegExp) => page.getByRole("button", { name }).click();
const follow = (name: string | RegExp) => page.getByRole("main").getByRole("link", { name }).first().click();

async function uploadBatch(lines: string[], cycle = "2031-01") {
  await page.goto(`${sandbox.url}/batches/new`);
  await page.getByLabel("Programme").selectOption("CHILD");
  await page.getByLabel("Cycle").fill(cycle);
  await page.getByLabel("File").setInputFiles(csvFile("january.csv", ["payee_id,amount", ...lines]));
  await press("Upload and check");
}

async function referenceInAddress() {
  await page.waitForURL(/\/batches\/B\w{9}$/);
  return page.url().split("/").at(-1)!;
}

async function approve(reference: string, button: string | RegExp) {
  await signInAs(page, "Sample Approver");
  await follow(reference);
  await follow("Review and approve");
  await page.getByRole("button", { name: button }).dblclick();
  await page.waitForURL(`**/batches/${reference}`);
}

test.beforeAll(async ({ browser }) => {
  sandbox = await startSandbox();
  page = await (await browser.newContext()).newPage();
});
test.afterAll(() => sandbox?.stop());

test("tells someone with no role whom to ask", async () => {
  await page.goto(sandbox.url);
  await expectSoundPage(page, "sign-in");
  await signInAs(page, "Someone with no role");
  await expect(heading()).toHaveText("You do not have a role yet");
  await expect(page.getByRole("main")).toContainText("Sample Administrator");
  await expectSoundPage(page, "no-role");
  await page.goto(`${sandbox.url}/batches`);
  await expect(heading()).toHaveText("You do not have access to this page");
  await expectSoundPage(page, "no-access");
});

test("a payer imports beneficiaries", async () => {
  await signInAs(page, "Sample Payer");
  await expectSoundPage(page, "home-payer");
  await follow("Import beneficiaries");
  const rows = numbers.map((n) => (atDesk(n) ? `${payee(n)},POST,0077${n}` : `${payee(n)},MOMO,${wallet(n)}`));
  await page.getByLabel("Programme").selectOption("CHILD");
  await page.getByLabel("File").setInputFiles(csvFile("people.csv", ["payee_id,provider,account", ...rows]));
  await press("Upload and check");
  await expect(page.getByText("Import finished")).toBeVisible();
});

test("a payer is told what is wrong with a file, and puts it right", async () => {
  await uploadBatch(["E2E-1,5"], "2031-1");
  await expect(page.getByRole("link", { name: /Cycle: Write the cycle like/ })).toBeVisible();
  await expect(page.getByLabel("Cycle")).toHaveValue("2031-1");
  await expectSoundPage(page, "batch-new");

  await uploadBatch(["E2E-1,10.0051", "NOBODY,5"]);
  batch = await referenceInAddress();
  await expect(page.getByRole("row", { name: /^2 amount .*too many decimals/ })).toBeVisible();
  await expect(page.getByRole("row", { name: /^3 payee_id .*NOBODY is not registered/ })).toBeVisible();
  expect(await downloadedText(page.getByRole("link", { name: "Download as CSV" }))).toContain(
    "3,payee_id,payee_unknown",
  );
  await expectSoundPage(page, "batch-needs-fixing");

  await page
    .getByLabel("Corrected file")
    .setInputFiles(csvFile("january.csv", ["payee_id,amount", ...numbers.map((n) => `${payee(n)},${amount(n)}`)]));
  await press("Replace and check");
  await expect(page.getByText("It can be approved by Sample Approver or Sample Second Approver.")).toBeVisible();
  await expect(page.getByRole("link", { name: "Review and approve" })).toHaveCount(0);
  await expectSoundPage(page, "batch-awaiting");
});

test("an approver sees what they sign, and a double click pays once", async () => {
  await signInAs(page, "Sample Approver");
  await expectSoundPage(page, "home-approver");
  await page.goto(`${sandbox.url}/batches/${batch}/approve`);
  await expectSoundPage(page, "batch-approve");
  await approve(batch, /^Approve 1,000 payments, KES\s135,035\.00$/);
  // The page moves by itself as the mobile-money outcomes arrive.
  await expect(page.getByRole("img", { name: "748 paid, 2 failed and 250 waiting, of 1,000" })).toBeVisible();
  await expect(page.getByText("250 payouts are waiting for the clerk of Sample Post Bank.")).toBeVisible();
  await expectSoundPage(page, "batch-paying");
});

test("another bank's clerk and another ministry's payer cannot see it", async () => {
  for (const name of ["Sample Farmers’ Bank Clerk", "Sample Agriculture Payer"]) {
    await signInAs(page, name);
    await expect(page.getByRole("main")).not.toContainText(batch);
    for (const path of [`batches/${batch}`, `batches/${batch}/payments/2`, `desk/${batch}-S2`]) {
      await page.goto(`${sandbox.url}/${path}`);
      await expect(heading()).toHaveText(/Page not found|You do not have access/);
    }
    expect((await page.request.get(`${sandbox.url}/batches/${batch}/payments.csv`)).status()).toBe(404);
  }
  await expectSoundPage(page, "not-found");
});

test("the bank's clerk pays the list and records the outcomes from a file", async () => {
  await signInAs(page, "Sample Clerk");
  await expectSoundPage(page, "home-clerk");
  await follow(`${batch}-S2`);
  await press(/^Accept 250 payouts/);
  const [header, ...rows] = (await downloadedText(page.getByRole("link", { name: "Download as plain CSV" })))
    .trim()
    .split("\n");
  expect(rows).toHaveLength(250);
  expect(rows[0]).toBe(`${batch}-5,E2E-4,,00774,100.28,KES,,,,`);

  const results = rows.map((row, at) =>
    row.replace(/,,,$/, at === 0 ? ",failed,,Account closed" : `,paid,POST-${at},`),
  );
  await page.getByLabel("Result file").setInputFiles(csvFile("results.csv", [header, ...results]));
  await press("Upload and preview");
  await page.waitForURL(/results/);
  await press(/^Record/);
  await page.waitForURL((address) => address.pathname === `/desk/${batch}-S2`);
});

test("the batch completes, and the provider's own record equals the ledger", async () => {
  await signInAs(page, "Sample Payer");
  await page.goto(`${sandbox.url}/batches/${batch}`);
  await expect(page.getByText("Finished, and 3 payments failed")).toBeVisible();
  await expectSoundPage(page, "batch-completed");
  const results = (await downloadedText(page.getByRole("link", { name: "Download results" }))).trim().split("\r\n");
  expect(results.filter((row) => row.includes(",paid,ACSC,"))).toHaveLength(997);

  const credited: string[] = [];
  for await (const credit of readCredits(join(sandbox.dataDir, "mobile-money"))) {
    if (credit.reference?.startsWith(batch)) {
      credited.push(`${credit.reference} ${credit.amount.replace(".", "")} ${credit.account}`);
    }
  }
  const paidByWallet = numbers.filter((n) => !atDesk(n) && n < 998);
  expect(credited.sort()).toEqual(
    paidByWallet.map((n) => `${batch}-${n + 1} ${cents(n)} +254${wallet(n).slice(1)}`).sort(),
  );

  const sql = postgres(sandbox.databaseUrl);
  const booked = await sql`
    select p.code, array_agg(o.reference || '-' || t.cause_item || ' ' || t.amount_minor) as lines, sum(t.amount_minor) as total
    from ledger_transfers t join payout_orders o on o.id = t.cause_id
    join ledger_accounts a on a.id = t.credit_account_id join providers p on p.id = a.provider_id
    where o.reference = ${batch} and t.cause = 'paid' group by 1 order by 1`;
  await sql.end();
  expect(booked[0].lines.sort()).toEqual(credited.map((line) => line.replace(/ \+.*/, "")).sort());
  expect(booked[1]).toMatchObject({
    code: "POST",
    total: String(add(numbers.filter((n) => atDesk(n) && n !== 4).map(cents))),
  });
  expect(await annona(["verify", "--data", sandbox.dataDir])).toMatchObject({ code: 0 });
});

test("a failed payment says why, and can be retried", async () => {
  await page.getByLabel("Status").selectOption("failed");
  await press("Filter");
  await expect(page.getByRole("table", { name: "Payments" }).getByRole("row")).toHaveCount(4);
  await follow(`${batch}-1000`);
  await expect(page.getByText("The provider said: Wallet closed")).toBeVisible();
  await expect(page.getByRole("main").getByRole("listitem")).toContainText([
    "Uploaded by",
    "Approved by Sample Approver",
    "Sent to the provider",
    "Received",
    "Failed",
  ]);
  await expect(page.getByRole("main")).not.toContainText("722000999");
  await expectSoundPage(page, "payment");

  await page.goto(`${sandbox.url}/batches/${batch}`);
  await press("Retry failed payments");
  await page.waitForURL((address) => !address.pathname.endsWith(batch));
  const retry = await referenceInAddress();
  await expect(page.getByText("Waiting for approval")).toBeVisible();
  await approve(retry, /^Approve 3 payments/);
  await expect(page.getByRole("img", { name: "0 paid, 2 failed and 1 waiting, of 3" })).toBeVisible();
});

test("what has not been sent can be cancelled", async () => {
  await follow("Cancel what is unsent");
  await expect(page.getByText("1 payout has not been sent.")).toBeVisible();
  await expectSoundPage(page, "batch-cancel");
  await press("Yes, cancel it");
  await expect(page.getByText("Finished, and 2 payments failed")).toBeVisible();
  await page.goto(`${sandbox.url}/batches?programme=CHILD&cycle=2031-01`);
  await expect(page.getByRole("row", { name: /Completed/ })).toHaveCount(2);
  await expectSoundPage(page, "batches");
});

for (const [name, section] of [
  ["Sample Treasurer", "Funds"],
  ["Sample Auditor", "The books"],
  ["Sample Administrator", /Set-up/i],
] as const) {
  test(`${name} has a home page of their own`, async () => {
    await signInAs(page, name);
    await expect(page.getByRole("main").getByText(section).first()).toBeVisible();
    await expectSoundPage(page, `home-${name.split(" ")[1].toLowerCase()}`);
  });
}

test("annona verify fails once a ledger row has been changed", async () => {
  const sql = postgres(sandbox.databaseUrl, { max: 1 });
  await sql`set session_replication_role = replica`;
  await sql`update ledger_transfers set amount_minor = amount_minor + 1 where cause = 'paid' and cause_item = 2`;
  await sql.end();
  const { code, output } = await annona(["verify", "--data", sandbox.dataDir]);
  expect(code).toBe(1);
  expect(output).toMatch(/transfers of ledger posting \d+ were changed/);
});
