import { expect, test, type Page } from "@playwright/test";
import { csvFile, downloadedCells, downloadedText } from "./support/files";
import { expectSoundPage } from "./support/page-checks";
import { signInAs, startSandbox, type Sandbox } from "./support/sandbox";

const setup = {
  organisations: [{ code: "MOSA", name: "Sample Ministry" }],
  programmes: [{ code: "CHILD", name: "Child grant", organisation: "MOSA", currency: "KES", country: "KE" }],
  providers: ["POST", "COOP"].map((code) => ({ code, name: `Sample Bank ${code}`, rail: { kind: "desk" } })),
  people: [
    ...["payer", "approver", "treasurer"].map((role) => ({
      subject: role,
      name: `Sample ${role}`,
      roles: [{ role, organisation: "MOSA" }],
    })),
    { subject: "clerk", name: "Sample Clerk", roles: [{ role: "clerk", provider: "POST" }] },
    { subject: "other", name: "Sample Other Clerk", roles: [{ role: "clerk", provider: "COOP" }] },
  ],
};

/** Each payee is named after their row in the batch. */
const items = Array.from({ length: 30 }, (_, at) => at + 2);

let sandbox: Sandbox;
let page: Page;
let batch: string;
let laterBatch: string;

async function api(who: string, path: string, body?: object | string) {
  const isFile = typeof body === "string";
  const response = await fetch(`${sandbox.url}/api/v1/${path}`, {
    headers: {
      authorization: `Bearer ${sandbox.tokens[who]}`,
      "content-type": isFile ? "text/csv" : "application/json",
    },
    ...(body && { method: "POST", body: isFile ? body : JSON.stringify(body) }),
  });
  expect(response.ok, path).toBe(true);
  return response.json();
}

async function uploaded(kind: string, query: string, lines: string[]) {
  const { id } = await api("payer", `${kind}?programme=CHILD${query}`, lines.join("\n"));
  await expect.poll(async () => (await api("payer", `${kind}/${id}`)).status).not.toBe("checking");
  return id as string;
}

async function approvedBatch(cycle: string) {
  const id = await uploaded("batches", `&cycle=${cycle}`, ["payee_id,amount", ...items.map((n) => `P${n},310.70`)]);
  await api("approver", `batches/${id}/approvals`, { digest: (await api("payer", `batches/${id}`)).digest });
  return id;
}

test.describe.configure({ mode: "serial" });
test.beforeAll(async ({ browser }) => {
  sandbox = await startSandbox({ setup });
  await api("treasurer", "programmes/CHILD/fundings", { amount: "100000", reference: "first" });
  const people = items.map((n) => `P${n},POST,00451${n + 200},Sample Person ${n}`);
  await uploaded("beneficiary-imports", "", ["payee_id,provider,account,name", ...people]);
  batch = await approvedBatch("2027-01");
  laterBatch = await approvedBatch("2027-02");
  page = await (await browser.newContext({ baseURL: sandbox.url })).newPage();
  await signInAs(page, "Sample Clerk", sandbox.url);
});
test.afterAll(() => sandbox.stop());

const main = () => page.getByRole("main");
const press = (name: string | RegExp) => main().getByRole("button", { name }).click();
const link = (name: string) => main().getByRole("link", { name, exact: true });
const rows = () => main().locator("tbody tr");
const row = (item: number) => rows().filter({ has: page.getByText(`${batch}-${item}`, { exact: true }) });
const heading = () => page.getByRole("heading", { level: 1 });

async function preview(lines: string[]) {
  const table = ["reference,status,amount,reason", ...lines.map((line) => `${batch}-${line}`)];
  await page.getByLabel("Result file").setInputFiles(csvFile("results.csv", table));
  await press("Upload and preview");
}

test("a clerk reviews the oldest list with accounts masked, accepts it and downloads it", async () => {
  await page.goto("/desk");
  await expect(rows()).toContainText([`${batch}-S1`, `${laterBatch}-S1`]);
  await expectSoundPage(page, "desk");
  await link(`${batch}-S1`).click();
  await expect(rows()).toHaveCount(25);
  await expect(main()).toContainText("the payer can no longer cancel it");
  expect(await page.content()).not.toContain("00451202");
  await expectSoundPage(page, "desk-review");

  await press(/^Accept 30 payouts, KES\s9,321.00$/);
  const plain = await downloadedText(link("Download as plain CSV"));
  expect(plain).toContain(`${batch}-2,P2,Sample Person 2,00451202,310.70,KES`);
  expect(await downloadedCells(link("Download for Excel"))).toContainEqual(
    expect.arrayContaining([`${batch}-2`, "00451202", { number: "310.7" }]),
  );
  await page.reload();
  await expect(main()).toContainText("It must not be paid again");
  await expect(main()).toContainText("Downloaded 2 times, last by Sample Clerk");
  await expectSoundPage(page, "desk-accepted");
});

test("what is typed on one page does not follow the clerk to the next", async () => {
  await row(2).getByRole("combobox").selectOption("paid");
  await link("Next").click();
  await expect(row(27).getByRole("combobox")).toHaveValue("");
  await link("First page").click();
});

test("outcomes are recorded by keyboard alone, all or none", async () => {
  await row(2).getByRole("combobox").focus();
  await page.keyboard.type("p");
  await page.keyboard.press("Tab");
  await page.keyboard.type("BANK-1");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await page.keyboard.type("f");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(main().getByRole("alert")).toBeFocused();
  await expect(main().getByRole("alert")).toContainText(`P3, ${batch}-3: Say why the payout failed`);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(row(3).getByLabel("Reason")).toBeFocused();
  await expectSoundPage(page, "desk-refused");
  await row(3).getByLabel("Reason").pressSequentially("Account closed");
  await page.keyboard.press("Enter");
  await expect(main()).toContainText("Recorded: 1 paid, 1 failed");
  await expect(row(2)).toContainText(/Paid.*BANK-1/);
  await expect(row(3)).toContainText(/Failed.*Account closed/);
});

test("a result file is previewed, differences first, before it is recorded", async () => {
  await preview(["4,paid", "5,maybe", "99,paid"]);
  await expect(rows()).toHaveText([/^3status/, /^4reference/]);
  await expect(main().getByRole("button", { name: /^Record/ })).toHaveCount(0);
  await expectSoundPage(page, "desk-preview-problems");

  await preview(["2,paid", "4,paid,310.7", "5,failed,,Unknown payee", "6,paid,310.69"]);
  await expect(rows()).toHaveText([/310.70.*310.69.*Amount differs/, /Becomes failed/, /Becomes paid/, /No change/]);
  await expectSoundPage(page, "desk-preview");
  await press("Record 1 paid and 1 failed, and report 1 difference");
  await expect(main()).toContainText("1 payout was reported with a different amount");
  await expect(row(6)).toContainText(/Reported as KES\s310.69/);
  await expectSoundPage(page, "desk-disputed");
});

test("a failed payout is corrected to paid after a warning", async () => {
  await row(5).getByRole("link", { name: "Correct to paid" }).click();
  await expect(main()).toContainText("The payee may be paid twice");
  await expectSoundPage(page, "desk-correct");
  await press(/^Record KES\s310.70 as paid/);
  await expect(row(5)).toContainText("Paid");
});

test("the rest are marked as paid after a confirmation, which leaves a disputed one alone", async () => {
  await link("Mark the remaining 25 as paid").click();
  await expect(main()).toContainText("This cannot be undone");
  await expectSoundPage(page, "desk-rest");
  await press(/^Yes, mark 25 payouts as paid, KES\s7,767.50/);
  await row(6).getByRole("combobox").selectOption("paid");
  await press("Record these outcomes");
  await expect(main()).toContainText("This list is finished");
  await expect(main().getByText("Outcomes recorded by Sample Clerk")).toHaveCount(5);
  await expectSoundPage(page, "desk-finished");
  expect(await api("payer", `batches/${batch}`)).toMatchObject({ status: "completed" });
  expect((await api("payer", "programmes/CHILD")).balance.paid).toBe("9010.30");
});

test("a list that is cancelled while the clerk reads it cannot be accepted, and says so", async () => {
  await page.goto(`/desk/${laterBatch}-S1`);
  await api("payer", `batches/${laterBatch}/cancellations`, {});
  await press(/^Accept/);
  await expect(main().getByRole("alert")).toContainText("Do not pay it");
  await page.reload();
  await expect(main()).toContainText("This list was cancelled");
  await expectSoundPage(page, "desk-cancelled");
  await page.goto("/desk");
  await expect(main()).toContainText("Nothing is waiting for you");
  await link("Finished lists").click();
  await expect(rows()).toHaveText([/Cancelled/, /Finished/]);
  await expectSoundPage(page, "desk-finished-lists");
});

test("odd addresses, and another provider's clerk, find nothing", async () => {
  const list = `/desk/${batch}-S1`;
  for (const path of ["/desk?page=abc", `${list}?after=1e99&status=x&q=%00`]) {
    expect((await page.goto(path))?.status()).toBe(200);
  }
  const expectNotFound = async (path: string) => {
    await page.goto(path);
    await expect(heading()).toHaveText("Page not found");
  };
  for (const path of ["/desk/%00", `${list}/results/nonsense`, `${list}/payouts/99`]) await expectNotFound(path);
  await signInAs(page, "Sample Other Clerk");
  for (const path of [list, `${list}/rest`, `${list}/payouts/3`]) await expectNotFound(path);
  expect((await page.request.get(`${list}/download`)).status()).toBe(404);
});
