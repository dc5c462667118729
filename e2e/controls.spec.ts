import { expect, test, type Page } from "@playwright/test";
import { apiAs } from "./support/api";
import { csvFile, downloadedText } from "./support/files";
import { expectSoundPage } from "./support/page-checks";
import { annona, signInAs, startSandbox, type Sandbox } from "./support/sandbox";

const person = (subject: string, role: string) => ({
  subject,
  name: `Sample ${subject}`,
  roles: [{ role, organisation: "MOSA" }],
});
const setup = {
  organisations: [{ code: "MOSA", name: "Sample Ministry" }],
  programmes: [
    {
      code: "CHILD",
      name: "Child grant",
      organisation: "MOSA",
      currency: "KES",
      country: "KE",
      approvals: [{ from: "1000", approvers: 2 }],
      pauseAfterOutcomes: 4,
    },
  ],
  providers: [
    {
      code: "MOMO",
      name: "Sample Wallet",
      rail: { kind: "mobile-money", url: "simulated" },
      sliceSize: 4,
      fees: [{ currency: "KES", fixed: "1", percent: "1" }],
    },
    { code: "POST", name: "Sample Post", rail: { kind: "desk" } },
  ],
  people: [
    person("payer", "payer"),
    person("first", "approver"),
    person("second", "approver"),
    person("treasurer", "treasurer"),
  ],
};
const numbers = Array.from({ length: 10 }, (_, at) => at + 10);

test.describe.configure({ mode: "serial" });
let sandbox: Sandbox;
let page: Page;
let batch: string;

const main = () => page.getByRole("main");
const press = (name: string | RegExp) => page.getByRole("button", { name }).click();
const follow = (name: string | RegExp) => main().getByRole("link", { name }).first().click();

async function open(who: string, path = "") {
  await signInAs(page, `Sample ${who}`, sandbox.url);
  await page.goto(`${sandbox.url}/batches/${batch}${path}`);
}

async function arrive() {
  await page.waitForURL(/\/batches\/B\w{9}$/);
  batch = page.url().split("/").at(-1)!;
}

async function approveByApi() {
  const { digest } = await apiAs(sandbox, "first").until(`/batches/${batch}`, "awaiting_approval");
  expect((await apiAs(sandbox, "first").post(`/batches/${batch}/approvals`, { digest })).status).toBe(201);
}

test.beforeAll(async ({ browser }) => {
  sandbox = await startSandbox({ setup });
  page = await (await browser.newContext()).newPage();
  await apiAs(sandbox, "treasurer").post("/programmes/CHILD/fundings", { amount: "50000", reference: "F1" });
  const payees = [
    ...numbers.map((n) => `P${n},MOMO,07100000${n}`),
    "TWIN,MOMO,0710000010",
    "SHUT1,MOMO,0710001999",
    "SHUT2,MOMO,0710002999",
    "DESK,POST,00451208",
  ];
  await apiAs(sandbox, "payer").upload("/beneficiary-imports", ["payee_id,provider,account", ...payees], "done");
});
test.afterAll(() => sandbox?.stop());

test("a payer corrects a declared total, and leaves a faulty row out", async () => {
  await signInAs(page, "Sample payer", sandbox.url);
  await follow("New batch");
  await page
    .getByLabel("File")
    .setInputFiles(
      csvFile("grants.csv", [
        "Beneficiary ID;Montant (KES)",
        ...numbers.map((n) => `P${n};${n === 19 ? "900,00" : "100,00"}`),
        "NOBODY;100,00",
      ]),
    );
  await page.getByText("Start time, priority and control totals").click();
  await page.getByLabel("Declared total").fill("1800");
  await expectSoundPage(page, "controls-new");
  await press("Upload and check");
  await arrive();
  await expect(main()).toContainText(/add up to KES\s1,900\.00, but KES\s1,800\.00 was declared/);
  await expect(page.getByRole("button", { name: /Leave out/ })).toHaveCount(0);

  await follow("Change");
  await page.getByLabel("Declared total").fill("1900");
  await expectSoundPage(page, "controls-change");
  await press("Save and check again");
  await expect(page.getByRole("button", { name: "Leave out 1 row" })).toBeVisible();
  await expectSoundPage(page, "controls-fixing");
  await press("Leave out 1 row");
  await expect(main()).toContainText("It needs 2 approvals.");
  await follow("1 row was left out");
  expect(await downloadedText(page.getByRole("link", { name: "Download as CSV" }))).toContain(
    "12,payee_id,payee_unknown",
  );
  await expectSoundPage(page, "controls-left-out");
});

test("an approver sees what is unusual, and sends it back with a reason", async () => {
  await open("first", "/approve");
  for (const words of [
    "1 row was left out",
    /plus KES\s28\.00 in fees/,
    /KES\s48,172\.00/,
    "1 payment goes to an account that is shared",
    "1 amount is over 3 times",
  ]) {
    await expect(main()).toContainText(words);
  }
  await expectSoundPage(page, "controls-review");
  await page.getByLabel("What should the payer put right?").fill("P19 gets nine times the rest");
  await press("Send back");
  await expect(main()).toContainText("It is waiting for a payer: Sample payer.");

  await open("payer");
  await expect(main()).toContainText("Sent back by Sample first: “P19 gets nine times the rest”");
  await expectSoundPage(page, "controls-sent-back");
  await page
    .getByLabel("Corrected file")
    .setInputFiles(csvFile("grants.csv", ["payee_id,amount", ...numbers.map((n) => `P${n},190`)]));
  await press("Replace and check");
  await expect(main()).toContainText("It can be approved by Sample first or Sample second.");
});

test("a large batch waits for its second approver", async () => {
  await open("first", "/approve");
  await expect(main()).toContainText("After yours it needs 1 more approval");
  await press(/^Approve 10 payments/);
  await expect(main()).toContainText("It needs 2 approvals, and has 1 from Sample first.");
  await expect(main()).toContainText("It can be approved by Sample second.");
  expect((await apiAs(sandbox, "payer").get("/programmes/CHILD")).body.balance.held).toBe("0.00");

  await open("second", "/approve");
  await press(/^Approve 10 payments/);
  await expect(main()).toContainText("Every payment has its outcome");
  expect((await apiAs(sandbox, "payer").get("/programmes/CHILD")).body.balance).toMatchObject({
    available: "48071.00",
    paid: "1900.00",
    fees: "29.00",
  });
});

test("a payer has the batch repeated, and stops that", async () => {
  await open("payer");
  await follow("Repeat every cycle");
  await page.getByLabel("Days before").fill("0");
  await expectSoundPage(page, "controls-repeat");
  await press("Start repeating");
  await expect(main()).toContainText("prepared on its first day");
  await follow("Change or stop");
  await press("Stop repeating");
  await expect(main().getByRole("link", { name: "Repeat every cycle" })).toBeVisible();
});

test("a failing batch pauses itself, and a payer resumes and pauses it", async () => {
  const rows = ["SHUT1", "SHUT2", ...numbers.map((n) => `P${n}`), "DESK"].map((payee) => `${payee},10`);
  batch = (
    await apiAs(sandbox, "payer").upload("/batches?cycle=2031-02", ["payee_id,amount", ...rows], "awaiting_approval")
  ).id;
  await page.goto(`${sandbox.url}/batches/${batch}`);
  await approveByApi();
  await expect(main()).toContainText("It paused itself, because 2 of 4 payments failed");
  await expect(main()).toContainText("9 payouts are held back");
  await expectSoundPage(page, "controls-paused");

  await press("Resume paying");
  await expect(page.getByRole("img", { name: "10 paid, 2 failed and 1 waiting, of 13" })).toBeVisible();
  await press("Pause");
  await expect(main()).toContainText("Paused by Sample payer");
  await press("Resume paying");
  await expect(main()).toContainText("1 payout is waiting for the clerk of Sample Post.");
});

test("a single payment waits for its start time, and can be cancelled until then", async () => {
  await page.goto(`${sandbox.url}/batches`);
  await follow("Single payment");
  await page.getByLabel("Payee id").fill("TWIN");
  await page.getByLabel("Amount").fill("25.505");
  await page
    .getByLabel("Start")
    .fill(`${new Date(Date.now() + 3 * 24 * 3600 * 1000).toISOString().slice(0, 10)}T09:00`);
  await press("Check the payment");
  await expect(main().getByRole("alert")).toContainText("too many decimals");
  await expectSoundPage(page, "controls-single");
  await page.getByLabel("Amount").fill("25.50");
  await press("Check the payment");
  await arrive();
  await approveByApi();
  await expect(main()).toContainText(/It will start on .*09:00 GMT\+3/);
  await expectSoundPage(page, "controls-scheduled");

  await follow("Cancel what is unsent");
  await press("Yes, cancel it");
  await expect(main()).toContainText("This batch was cancelled");
  expect((await annona(["verify", "--data", sandbox.dataDir])).code).toBe(0);
});
