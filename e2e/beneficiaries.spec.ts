import { expect, test, type Page } from "@playwright/test";
import { csvFile, downloadedCells, downloadedText } from "./support/files";
import { expectSoundPage } from "./support/page-checks";
import { signInAs, startSandbox, type Sandbox } from "./support/sandbox";

const person = (name: string, role: string, organisation: string) => ({
  subject: name.replaceAll(" ", "-"),
  name,
  roles: [{ role, organisation }],
});
const setup = {
  organisations: ["MOSA", "MOAG"].map((code) => ({ code, name: `Sample Ministry ${code}` })),
  programmes: [{ code: "CHILD", name: "Child grant", organisation: "MOSA", currency: "KES", country: "KE" }],
  providers: [
    { code: "POST", name: "Sample Post Bank", rail: { kind: "desk" } },
    { code: "MOMO", name: "Sample Wallet", rail: { kind: "mobile-money", url: "simulated" } },
  ],
  people: [
    person("Sample Payer", "payer", "MOSA"),
    person("Sample Approver", "approver", "MOSA"),
    person("Sample Other Payer", "payer", "MOAG"),
  ],
};

let sandbox: Sandbox;
let page: Page;
let importUrl: string;
let beneficiaryUrl: string;

test.describe.configure({ mode: "serial" });
test.beforeAll(async ({ browser }) => {
  sandbox = await startSandbox({ setup });
  page = await (await browser.newContext({ baseURL: sandbox.url })).newPage();
  await signInAs(page, "Sample Payer", sandbox.url);
});
test.afterAll(() => sandbox.stop());

const main = () => page.getByRole("main");
const press = (name: string) => main().getByRole("button", { name, exact: true }).click();
const link = (name: string) => main().getByRole("link", { name, exact: true });
const field = (label: string) => main().getByLabel(label);
const rows = () => main().locator("tbody tr");
const heading = () => page.getByRole("heading", { level: 1 });

async function upload(lines: string[]) {
  await field("File").setInputFiles(csvFile("people.csv", ["payee_id,provider,account,name", ...lines]));
  await press("Upload and check");
}

test("a file with faults imports nothing, and says what to put right", async () => {
  await page.goto("/beneficiaries");
  await expect(main()).toContainText("No beneficiaries yet");
  await expectSoundPage(page, "beneficiaries-empty");
  await link("Import a file").click();
  await expect(heading()).toHaveText("Import beneficiaries");
  expect(await downloadedCells(link("Download a template for Excel"))).toEqual([
    ["payee_id", "provider", "account", "name"],
  ]);
  expect(await downloadedText(link("Download a template as CSV"))).toContain("payee_id,provider,account,name");
  expect(await downloadedText(link("Download a sample file"))).toContain("NEW-001");
  await press("Upload and check");
  await expect(main().getByRole("alert")).toContainText("Choose a file");
  await expectSoundPage(page, "import");

  await upload(["A,POST,00451208,", "B,MOMO,2.54712E+11,"]);
  await expect(main()).toContainText("Nothing was imported");
  await expect(rows()).toHaveText([/3.*account.*spreadsheet has shortened/]);
  expect(await downloadedText(link("Download as CSV"))).toContain("3,account,spreadsheet_exponent");
  await expectSoundPage(page, "import-problems");
});

test("a sound file is imported, with its warnings", async () => {
  await link("Upload again").click();
  const many = Array.from({ length: 28 }, (_, n) => `P-${n + 10},MOMO,07100000${n + 10},Sample Person ${n + 10}`);
  await upload([...many, "Q-1,POST,BE41539007547035,Sample Traveller", "Q-2,POST,,Sample Newcomer"]);
  await expect(main()).toContainText("Import finished");
  await expect(main()).toContainText(/Added\s*30\s*Changed\s*0\s*Unchanged\s*0\s*Warnings\s*1/);
  await expect(rows()).toHaveText([/national check digits/]);
  await expectSoundPage(page, "import-finished");
  importUrl = page.url();
});

test("the list pages, searches and filters, with accounts masked", async () => {
  await link("See beneficiaries").click();
  await expect(rows()).toHaveCount(25);
  expect(await page.content()).not.toContain("710000010");
  await expectSoundPage(page, "beneficiaries");
  await link("Next").click();
  await expect(rows()).toHaveCount(5);
  await field("Status").selectOption("Cannot be paid");
  await press("Filter");
  await expect(rows()).toHaveText([/Q-2.*No account/]);
  await link("Clear").click();
  await expect(rows()).toHaveCount(25);
  await field("Payee id or name").fill("trav sam");
  await press("Filter");
  await expect(rows()).toHaveText([/Q-1.*7035/]);
});

test("a beneficiary is found by account, and the number is in no address", async () => {
  const addresses: string[] = [];
  page.on("request", (request) => addresses.push(request.url()));
  await field("Full account").fill("0710999999");
  await press("Find");
  await expect(main().getByRole("alert")).toContainText("No beneficiary has this account");
  await field("Full account").fill("0710000012");
  await press("Find");
  await expect(heading()).toHaveText("Sample Person 12");
  expect(addresses.join()).not.toMatch(/710999999|710000012/);
});

test("a payer adds, edits, deactivates and reactivates someone, and the history shows it", async () => {
  await page.goto("/beneficiaries");
  await link("Add a beneficiary").click();
  await expect(heading()).toHaveText("Add a beneficiary");
  await field("Payee id").fill("R-1");
  await field("Provider").selectOption("MOMO");
  await field("Account").fill("0710");
  await press("Add beneficiary");
  await expect(main().getByRole("alert")).toContainText("not a valid mobile number");
  await expect(field("Payee id")).toHaveValue("R-1");
  await expectSoundPage(page, "beneficiary-new");
  await field("Account").fill("0710000012");
  await press("Add beneficiary");
  await expect(heading()).toHaveText("R-1");
  beneficiaryUrl = page.url();
  await link("Shared with another beneficiary").click();
  await expect(rows()).toHaveText([/P-12/, /R-1/]);

  await link("R-1").click();
  await link("Edit").click();
  await expect(heading()).toHaveText("Edit a beneficiary");
  await field("Name").fill("Sample Mover");
  await field("Provider").selectOption("POST");
  await press("Save changes");
  await expect(main().getByRole("alert")).toContainText("A different provider needs its account too");
  await expectSoundPage(page, "beneficiary-edit");
  await field("New account").fill("00451208");
  await press("Save changes");
  await expect(main()).toContainText("Provider: from Sample Wallet to Sample Post Bank");

  await press("Deactivate");
  await expect(main()).toContainText("This beneficiary cannot be paid");
  await expectSoundPage(page, "beneficiary-deactivated");
  await press("Reactivate");
  await expect(main()).toContainText("Can be paid");
  await expect(main().getByText("Changed by Sample Payer")).toHaveCount(3);
});

test("odd addresses give a normal page or none", async () => {
  for (const path of ["?q=%00%27&after=abc&provider=%00", "?after=999999999&sharing=999999999", "/import?page=-1"]) {
    expect((await page.goto(`/beneficiaries${path}`))?.status()).toBe(200);
  }
  for (const path of ["abc", "99999999999999999999", "999/edit", "imports/%00"]) {
    await page.goto(`/beneficiaries/${path}`);
    await expect(heading()).toHaveText("Page not found");
  }
});

test("an approver may only look, and another ministry sees nothing", async () => {
  await signInAs(page, "Sample Approver");
  await page.goto(beneficiaryUrl);
  await expect(heading()).toHaveText("Sample Mover");
  await expect(link("Edit").or(main().getByRole("button"))).toHaveCount(0);
  await page.goto("/beneficiaries/import");
  await expect(main()).toContainText("Only a payer can import");
  await expect(rows()).toHaveText([/30 added/, /1 problem/]);
  await expectSoundPage(page, "imports");

  await signInAs(page, "Sample Other Payer");
  for (const url of [beneficiaryUrl, importUrl]) {
    await page.goto(url);
    await expect(heading()).toHaveText("Page not found");
  }
  expect((await page.request.get(`${importUrl}/problems`)).status()).toBe(404);
});
