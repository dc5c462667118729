import { expect, test, type Page } from "@playwright/test";
import postgres from "postgres";
import { downloadedText } from "./support/files";
import { expectSoundPage } from "./support/page-checks";
import { signInAs, startSandbox, type Sandbox } from "./support/sandbox";

let sandbox: Sandbox;
let sql: postgres.Sql;
/** A finished batch of the sample pension, and the list of it that the sample clerk paid. */
let paid: { reference: string; list: string; uuid: string; programmeId: number; providerId: number };

test.beforeAll(async () => {
  sandbox = await startSandbox();
  sql = postgres(sandbox.databaseUrl, { max: 1 });
  [paid] = await sql<(typeof paid)[]>`
    select o.reference, o.reference || '-S' || s.number as list, s.outside_reference as uuid,
           o.programme_id as "programmeId", s.provider_id as "providerId"
    from slices s join payout_orders o on o.id = s.order_id
    where s.state = 'done' and s.provider_id = (select id from providers where code = 'POST')
      and o.programme_id = (select id from programmes where code = 'PENSION') order by s.id limit 1`;
});

test.afterAll(async () => {
  await sql?.end();
  await sandbox?.stop();
});

async function open(page: Page, name: string, path: string) {
  await signInAs(page, name, sandbox.url);
  await page.goto(sandbox.url + path);
}

async function searchFor(page: Page, text: string) {
  await page.getByRole("search").getByRole("searchbox").fill(text);
  await page.getByRole("search").getByRole("button").click();
}

const heading = (page: Page, name: string) => page.getByRole("heading", { name, exact: true });
const filter = (page: Page) => page.getByRole("button", { name: "Filter" }).click();

test("the dashboard keeps currencies apart, and narrows to one programme", async ({ page }) => {
  await open(page, "Sample Auditor", "/dashboard");
  await expect(heading(page, "Payments by month, in KES")).toBeVisible();
  await expect(heading(page, "Payments by quarter, in UGX")).toBeVisible();
  await expectSoundPage(page, "dashboard");

  await page.getByLabel("Programme").selectOption("Seed subsidy");
  await filter(page);
  await expect(page.getByRole("main")).not.toContainText("KES");
  await expect(page.getByText(/UGX\s90,000,000 funded/)).toBeVisible();
  await page.getByText("Show the figures").click();
  await expect(page.getByRole("table").getByRole("link")).toHaveCount(2);
  await expectSoundPage(page, "dashboard-figures");

  await open(page, "Sample Payer", "/dashboard?programme=SEED");
  await expect(heading(page, "Page not found")).toBeVisible();
});

test("one search leads to any record in scope", async ({ page }) => {
  await open(page, "Sample Payer", "/search");
  await expectSoundPage(page, "search-blank");
  await searchFor(page, ` ${paid.reference.toLowerCase()} - 2`);
  await expect(page).toHaveURL(`${sandbox.url}/batches/${paid.reference}/payments/2`);
  await searchFor(page, "child-00007");
  await expect(page).toHaveURL(/\/beneficiaries\/\d+$/);

  await searchFor(page, "sample payee");
  await expect(page.getByText("More records match")).toBeVisible();
  await expectSoundPage(page, "search-results");
  await searchFor(page, "SEED-00001");
  await expect(page.getByText("Nothing found")).toBeVisible();
  await page.goto(`${sandbox.url}/search?q=%00'${"x".repeat(900)}`);
  await expect(page.getByText("Nothing found")).toBeVisible();
  await expectSoundPage(page, "search-nothing");

  await open(page, "Sample Clerk", `/search?q=${paid.uuid}`);
  await expect(page).toHaveURL(`${sandbox.url}/desk/${paid.list}`);
  await open(page, "Sample Farmers’ Bank Clerk", `/search?q=${paid.list}`);
  await expect(page.getByText("Nothing found")).toBeVisible();
});

test("each kind of exception says what it means and leads to its record", async ({ page }) => {
  await open(page, "Sample Payer", "/exceptions?page=abc");
  await expect(page.getByText("Nothing needs a person")).toBeVisible();
  await expectSoundPage(page, "exceptions-empty");

  // Written directly, because a desk's silence becomes an exception only after three days.
  const ordered = { amount: "4000.00", currency: "KES" };
  const opened = [
    ["outcome_unknown", paid.list, { pending: 12, sends: 1, outsideReference: paid.uuid, detail: "Sample Clerk" }],
    ["paid_after_failure", `${paid.reference}-2`, ordered],
    ["failed_after_payment", `${paid.reference}-4`, ordered],
    ["amount_differs", `${paid.reference}-6`, { ...ordered, reported: "400.00" }],
  ] as const;
  for (const [kind, subject, evidence] of opened) {
    await sql`insert into exceptions (kind, subject, programme_id, provider_id, evidence, opened_at)
              values (${kind}, ${subject}, ${paid.programmeId}, ${paid.providerId}, ${sql.json(evidence)}, now() - interval '2 days')`;
  }
  await page.reload();
  await expect(heading(page, "What to do next")).toHaveCount(4);
  await expect(page.getByText("Opened 2 days ago")).toHaveCount(4);
  await expect(page.getByText(/^KES\s400\.00$/)).toBeVisible();
  await expectSoundPage(page, "exceptions");
  await page.getByRole("link", { name: `${paid.reference}-6` }).click();
  await expect(page).toHaveURL(`${sandbox.url}/batches/${paid.reference}/payments/6`);

  await open(page, "Sample Agriculture Payer", "/exceptions");
  await expect(page.getByText("Nothing needs a person")).toBeVisible();
});

test("an auditor filters, pages and downloads the trail", async ({ page }) => {
  await open(page, "Sample Payer", "/audit");
  await expect(heading(page, "You do not have access to this page")).toBeVisible();

  await open(page, "Sample Auditor", "/audit");
  const rows = page.locator("tbody tr");
  await expect(rows).toHaveCount(25);
  await expectSoundPage(page, "audit");
  await page.getByRole("link", { name: "Next" }).click();
  await expect(page.getByRole("link", { name: "First page" })).toBeVisible();

  await page.getByLabel("Outcome").selectOption("Refusals only");
  await filter(page);
  await expect(rows.first()).toContainText(
    /Sample Payer.*127\.0\.0\.1.*audit\.read.*Refused.*Your roles do not allow this/,
  );

  await page.goto(`${sandbox.url}/audit?subject=${paid.reference}`);
  await expect(page.getByRole("link", { name: paid.list }).first()).toBeVisible();
  await page.getByLabel("Action").selectOption("Approved the batch");
  await filter(page);
  await expect(rows).toHaveText([/Sample Approver.*State: paying/]);
  const csv = await downloadedText(page.getByRole("link", { name: "Download as CSV" }));
  expect(csv.trim().split("\r\n")).toEqual([
    expect.stringContaining("id,at,actor,"),
    expect.stringContaining(`,batch.approve,batch,${paid.reference},ok,`),
  ]);

  await page.goto(`${sandbox.url}/audit?from=2027-02-30`);
  await expect(page.getByText("“From” must be a real date")).toBeVisible();
  await expectSoundPage(page, "audit-bad-filter");
});

test("an auditor verifies the books, and sees a changed balance", async ({ page }) => {
  await open(page, "Sample Auditor", "/audit?action=books.verify");
  await expect(page.getByText("No entries match")).toBeVisible();
  const verify = page.getByRole("button", { name: "Verify the books" });
  await verify.click();
  await expect(page.getByText("The books balance, and every seal holds.")).toBeVisible();
  await expect(page.locator("tbody tr")).toHaveText([/Sample Auditor.*Verified the books/]);
  await expectSoundPage(page, "audit-verified");

  await sql`update ledger_accounts set balance_minor = balance_minor + 1 where id = (select min(id) from ledger_accounts)`;
  await verify.click();
  await expect(page.getByText("The books do not verify.")).toBeVisible();
  await expect(page.getByRole("listitem").filter({ hasText: /^Ledger account \d+/ })).toBeVisible();
  await expectSoundPage(page, "audit-faults");
});
