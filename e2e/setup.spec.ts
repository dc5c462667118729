import { expect, test, type Page } from "@playwright/test";
import postgres from "postgres";
import { expectSoundPage } from "./support/page-checks";
import { signInAs, startSandbox, type Sandbox } from "./support/sandbox";

// One installation, set up from nothing. Each test carries on from the one before.
test.describe.configure({ mode: "serial" });

const people = [
  { subject: "admin", name: "Sample Administrator", roles: [{ role: "admin" }] },
  { subject: "auditor", name: "Sample Auditor", roles: [{ role: "auditor" }] },
];
const secrets = /wallet-password|wallet-key|70013355/;

let sandbox: Sandbox;
test.beforeAll(async () => void (sandbox = await startSandbox({ setup: { people } })));
test.afterAll(() => sandbox.stop());

const main = (page: Page) => page.getByRole("main");
const problem = (page: Page) => main(page).getByRole("alert");
const press = (page: Page, name: string | RegExp) => main(page).getByRole("button", { name }).click();
const follow = (page: Page, name: string) => main(page).getByRole("link", { name, exact: true }).click();
const field = (page: Page, label: string) => main(page).getByLabel(new RegExp(`^${label}\\s*(\\(optional\\))?$`));
const expectNotice = (page: Page, text: string) =>
  expect(main(page).getByRole("status").filter({ hasText: text })).toBeVisible();
const callWith = async (token: string) =>
  (await fetch(`${sandbox.url}/api/v1/programmes/CHILD`, { headers: { authorization: `Bearer ${token}` } })).status;

async function open(page: Page, name: string, path: string) {
  await signInAs(page, name, sandbox.url);
  await page.goto(sandbox.url + path);
}

const row = (page: Page, name: string) => main(page).getByRole("group", { name, exact: true });

async function answer(page: Page, answers: Record<string, string>) {
  for (const [label, value] of Object.entries(answers)) {
    const control = field(page, label);
    if (await control.evaluate(({ tagName }) => tagName === "SELECT")) await control.selectOption(value);
    else await control.fill(value);
  }
}

async function expectTokenToWorkUntilRevoked(page: Page, name: string) {
  await answer(page, { "Days until it expires": "400" });
  await press(page, "Make the token");
  await expect(problem(page)).toContainText("Label: Enter a value.");
  await expect(problem(page)).toContainText("no greater than 366");
  await answer(page, { Label: "Nightly job", "Days until it expires": "30" });
  await press(page, "Make the token");
  const token = await page.getByText(/^annona_/).innerText();
  await expectSoundPage(page, name);
  expect(await callWith(token)).toBe(200);
  await page.reload();
  expect(await page.content()).not.toContain(token);
  await press(page, "Revoke Nightly job");
  await expectNotice(page, "The token was revoked");
  expect(await callWith(token)).toBe(401);
}

test("an administrator adds an organisation and a programme, led by the task list", async ({ page }) => {
  await open(page, "Sample Administrator", "/setup");
  await expect(page.getByText("Not started")).toHaveCount(3);
  await expectSoundPage(page, "setup-empty");
  await follow(page, "Programmes");
  await expect(page.getByText("No programmes yet")).toBeVisible();
  await expectSoundPage(page, "setup-list-empty");
  await follow(page, "Add a programme");
  await follow(page, "Add an organisation");
  await answer(page, { Code: "M O", Name: "Sample Ministry" });
  await press(page, "Add the organisation");
  await expect(problem(page)).toContainText("Code: Use up to 40 letters");
  await expectSoundPage(page, "setup-organisation-refused");
  await answer(page, { Code: "MOSA" });
  await press(page, "Add the organisation");
  await expectNotice(page, "Added Sample Ministry.");
  await expectSoundPage(page, "setup-organisations");
  await follow(page, "Add an organisation");
  await answer(page, { Code: "MOSA", Name: "Another" });
  await press(page, "Add the organisation");
  await expect(problem(page)).toContainText("“MOSA” is already in use");

  await page.goto(`${sandbox.url}/setup/add/programmes`);
  await answer(page, { Code: "CHILD", Name: "Child grant", Organisation: "MOSA", Country: "KE" });
  await press(page, "Add the programme");
  await expect(problem(page)).toContainText("Currency: Enter a value.");
  await expectSoundPage(page, "setup-programme-refused");
  await answer(page, { Currency: "KES" });
  await press(page, "Add the programme");
  await expectNotice(page, "Added Child grant.");
  await expectSoundPage(page, "setup-programmes");
  await follow(page, "Child grant");
  await expect(field(page, "Time zone")).toHaveValue("Africa/Nairobi");
  await page.goto(`${sandbox.url}/setup`);
  await expect(page.getByText("No approver to sign batches off: Child grant")).toBeVisible();
  await expectSoundPage(page, "setup-gaps");
});

test("a provider's secrets never come back to the browser, and are kept when left empty", async ({ page }) => {
  await open(page, "Sample Administrator", "/setup/add/providers");
  await expect(field(page, "Password")).toBeHidden();
  await answer(page, { Code: "POST", Name: "Sample Post Bank" });
  await press(page, "Add the provider");
  await follow(page, "Add a provider");
  await answer(page, {
    Code: "MOMO",
    Name: "Sample Wallet",
    Rail: "mobile-money",
    "API address": "https://wallet.example/v1.2/mm",
    "Our account with the provider": "70013355",
    "User name": "treasury",
    Password: "wallet-password",
    "API key": "wallet-key",
  });
  await press(page, "Add the provider");
  await expectNotice(page, "Added Sample Wallet.");
  await expectSoundPage(page, "setup-providers");

  const response = await page.goto(`${sandbox.url}/setup/providers/MOMO`);
  expect(await response!.text()).not.toMatch(secrets);
  await answer(page, { "API address": "https://other.example/mm" });
  await press(page, "Save the changes");
  await expect(problem(page)).toContainText("Password: Enter a value.");
  await expectSoundPage(page, "setup-provider-refused");
  await answer(page, { "API address": "https://wallet.example/v1.2/mm", Name: "Sample Mobile Wallet" });
  await press(page, "Save the changes");
  await expectNotice(page, "Saved Sample Mobile Wallet.");
});

async function fillThreshold(page: Page, number: number, from: string, approvers: string) {
  await row(page, `Threshold ${number}`).getByLabel("Batch total from").fill(from);
  await row(page, `Threshold ${number}`).getByLabel("Approvers").fill(approvers);
}

test("an administrator sets a programme's controls, and its page says them in plain words", async ({ page }) => {
  await open(page, "Sample Administrator", "/setup/programmes/CHILD");
  await answer(page, { "Largest single payment": "50000", "Percentage of failures to pause above": "35" });
  await fillThreshold(page, 1, "1000", "2");
  await page.getByLabel("Combine a payee’s payments").check();
  await page.getByLabel("Check accounts before approval").check();
  await press(page, "Save the changes");
  await expect(problem(page)).toContainText("into one transfer: Payments can be combined only where several");
  await page.getByLabel("Allow several payments").check();
  await press(page, "Save the changes");
  await expectNotice(page, "Saved Child grant.");

  await follow(page, "Child grant");
  await fillThreshold(page, 1, "", "");
  await fillThreshold(page, 2, "5000000", "6");
  await press(page, "Save the changes");
  await expect(problem(page)).toContainText("Threshold 2, Approvers: Use a number no greater than 5.");
  await expectSoundPage(page, "setup-controls-refused");
  await fillThreshold(page, 2, "5000000", "3");
  await press(page, "Save the changes");
  await expectNotice(page, "Saved Child grant.");

  await page.goto(`${sandbox.url}/programmes/CHILD`);
  await expect(main(page).getByRole("definition")).toContainText([
    "Those in one batch go as one transfer",
    /^KES\s50,000.00$/,
    /^1 approver3 approvers for a batch of KES\s5,000,000.00 or more$/,
    "asked whether each account is open",
    "over 35% of at least 100 outcomes",
  ]);
});

test("a provider's fees and throttle are set with scripts switched off", async ({ page, context, browser }) => {
  await open(page, "Sample Administrator", "/setup/providers/POST");
  const plain = await browser.newContext({ javaScriptEnabled: false, storageState: await context.storageState() });
  const form = await plain.newPage();
  for (const [at, [currency, label, figure]] of [
    ["KES", "Percentage", "1.5"],
    ["UGX", "Fixed amount", "300"],
  ].entries()) {
    await form.goto(page.url());
    await answer(form, { "Most payments in a minute": "1200" });
    await row(form, `Fee ${at + 1}`)
      .getByLabel("Currency")
      .selectOption(currency);
    await row(form, `Fee ${at + 1}`)
      .getByLabel(label)
      .fill(figure);
    await press(form, "Save the changes");
    await expectNotice(form, "Saved Sample Post Bank.");
  }
  await plain.close();

  await page.reload();
  await expect(field(page, "Most payments in a minute")).toHaveValue("1200");
  await row(page, "Fee 3").getByLabel("Percentage").fill("1,5");
  await press(page, "Save the changes");
  await expect(problem(page)).toContainText("Fee 3, Currency: Enter a value.");
  await expect(problem(page)).toContainText("Fee 3, Percentage: Use a percentage from 0 to 100");
  await expectSoundPage(page, "setup-fees-refused");
});

test("roles are given and removed, and a stale page brings none back", async ({ page, context }) => {
  await open(page, "Sample Administrator", "/setup/add/people");
  await answer(page, { Id: "staff/1", Name: "Sample Treasurer" });
  await press(page, "Add the person");
  await answer(page, { Role: "payer" });
  await press(page, "Give the role");
  await expect(problem(page)).toContainText("The payer role needs its organisation.");
  await answer(page, { Organisation: "MOSA" });
  await press(page, "Give the role");
  await expectNotice(page, "The role was given.");
  await expectSoundPage(page, "setup-person");

  const colleague = await context.newPage();
  await colleague.goto(page.url());
  await press(colleague, "Remove Payer, Sample Ministry");
  await expectNotice(colleague, "The role was removed");
  await colleague.close();
  await press(page, "Save the changes");
  await expect(problem(page)).toContainText("Someone else changed this");
  await answer(page, { Role: "treasurer", Organisation: "MOSA" });
  await press(page, "Give the role");
  await expect(main(page).getByRole("listitem")).toHaveText([/^Treasurer, Sample Ministry/]);

  await page.goto(`${sandbox.url}/setup/people`);
  await expectSoundPage(page, "setup-people");
  await answer(page, { "Name, id or email": "admin" });
  await press(page, "Filter");
  await expect(page.getByRole("row")).toHaveCount(2);
  await follow(page, "Sample Administrator");
  await press(page, "Remove Administrator");
  await expect(problem(page)).toContainText("That would leave nobody with the administrator role");
});

test("a client gets a token that is shown once, and works until it is revoked", async ({ page }) => {
  await open(page, "Sample Administrator", "/setup/add/clients");
  await answer(page, { Code: "registry", Organisation: "MOSA", "Source ids": "ONE\n\n TWO " });
  await page.getByLabel("Child grant").check();
  await press(page, "Add the client");
  await expectNotice(page, "Added registry.");
  await expectTokenToWorkUntilRevoked(page, "setup-client");
  await page.goto(`${sandbox.url}/setup/clients`);
  await expect(page.getByRole("row", { name: /registry/ })).toContainText(/Child grant.*ONE, TWO/);
  await expectSoundPage(page, "setup-clients");
});

test("a treasurer checks a funding, records it once, and gets a lasting receipt", async ({ page }) => {
  await open(page, "Sample Treasurer", "/programmes");
  await expectSoundPage(page, "programmes");
  await follow(page, "Child grant");
  await expect(page.getByText("No funding yet")).toBeVisible();
  await expectSoundPage(page, "programme-empty");
  await follow(page, "Record a funding");
  await answer(page, { "Amount in KES": "1,500", Reference: "W/2027 #1" });
  await press(page, "Continue");
  await expect(problem(page)).toContainText("This is not an amount");
  await expectSoundPage(page, "fund-refused");
  // This could mean one and a half, or fifteen hundred.
  await answer(page, { "Amount in KES": "1.500" });
  await press(page, "Continue");
  await expect(problem(page)).toContainText("too many decimals");
  await answer(page, { "Amount in KES": "1.5" });
  await press(page, "Continue");
  await expect(page.getByRole("button", { name: "Add KES 1.50 to Child grant" })).toBeVisible();
  await follow(page, "Change the amount");
  await answer(page, { "Amount in KES": "1500000.5" });
  await press(page, "Continue");
  await expect(main(page)).toContainText(/Available afterwards\s*KES\s1,500,000.50/);
  await expectSoundPage(page, "fund-check");
  const checkUrl = page.url();
  await page.getByRole("button", { name: "Add KES 1,500,000.50 to Child grant" }).dblclick();
  await page.waitForURL(/fundings\/\d+$/);
  await page.reload();
  await expectNotice(page, "KES 1,500,000.50 was added to Child grant.");
  await expectSoundPage(page, "fund-receipt");

  await page.goto(checkUrl);
  await expectNotice(page, "W/2027 #1 is already recorded");
  await expectSoundPage(page, "fund-repeated");
  await follow(page, "Child grant");
  await expect(page.getByText("These add up to the KES 1,500,000.50 funded so far.")).toBeVisible();
  await expectSoundPage(page, "programme");
});

test("a person sees their roles and keeps their own tokens, but not the set-up", async ({ page }) => {
  await open(page, "Sample Treasurer", "/account");
  await expect(main(page)).toContainText(/staff\/1.*Treasurer, Sample Ministry/);
  await expectTokenToWorkUntilRevoked(page, "account");
  await page.goto(`${sandbox.url}/setup/people/1`);
  await expect(page).toHaveURL(/no-access$/);
});

test("an auditor reads the set-up, and is told who can change it or add funds", async ({ page }) => {
  await signInAs(page, "Sample Auditor", sandbox.url);
  for (const entry of ["organisations/MOSA", "programmes/CHILD", "providers/MOMO", "people/1", "clients/registry"]) {
    const response = await page.goto(`${sandbox.url}/setup/${entry}`);
    expect(await response!.text()).not.toMatch(secrets);
    await expectNotice(page, "Only an administrator can change it.");
    await expect(main(page).getByRole("button")).toHaveCount(0);
    await expectSoundPage(page, `setup-read-${entry.split("/")[0]}`);
  }
  await page.goto(`${sandbox.url}/setup/providers/POST`);
  await expect(main(page)).toContainText(/KES\s0.00 plus 1.5% for each transfer.*UGX\s300 plus 0%/);
  await page.goto(`${sandbox.url}/setup/programmes/CHILD`);
  await expect(main(page)).toContainText(/3 approvers for a batch of KES\s5,000,000.00 or more/);
  await page.goto(`${sandbox.url}/setup/add/people`);
  await expect(page).toHaveURL(/no-access$/);
  await page.goto(`${sandbox.url}/programmes/CHILD/fund/check?amount=1&reference=x`);
  await expectNotice(page, "Only a treasurer of Sample Ministry can record a funding. Ask Sample Treasurer.");
  await expectSoundPage(page, "fund-not-allowed");
});

test("a mistyped address gives an ordinary page or says that there is none", async ({ page }) => {
  await signInAs(page, "Sample Auditor", sandbox.url);
  const headings = {
    "/setup/people?page=abc&role=x&q=%00&saved=%00": "People",
    "/programmes/CHILD?page=999999999": "Child grant",
    "/setup/things": "Page not found",
    "/setup/people/99999999999999": "Page not found",
    "/setup/providers/%00": "Page not found",
    "/programmes/%00": "Page not found",
    "/programmes/CHILD/fundings/abc": "Page not found",
  };
  for (const [path, heading] of Object.entries(headings)) {
    await page.goto(sandbox.url + path);
    await expect(page.getByRole("heading", { level: 1 }), path).toHaveText(heading);
  }
});

test("someone who was idle signs in again, and arrives at the page they asked for", async ({ page }) => {
  await open(page, "Sample Treasurer", "/programmes");
  const database = postgres(sandbox.databaseUrl, { max: 1 });
  await database`update sessions set last_seen_at = now() - interval '31 minutes'`.finally(() => database.end());
  await follow(page, "Child grant");
  await expectNotice(page, "You were signed out, because your session was idle");
  await expectSoundPage(page, "sign-in-idle");
  await press(page, "Sign in");
  await page.getByRole("button", { name: "Sample Treasurer", exact: true }).click();
  await expect(page).toHaveURL(`${sandbox.url}/programmes/CHILD`);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Child grant");
});
