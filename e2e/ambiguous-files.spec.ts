import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, test, type Page } from "@playwright/test";
import iconv from "iconv-lite";
import { readCredits } from "../sandbox/providers/mobile-money";
import { linksXml, zipOf } from "../testing/workbooks";
import { apiAs } from "./support/api";
import { csvFile } from "./support/files";
import { expectSoundPage } from "./support/page-checks";
import { signInAs, startSandbox, type Sandbox } from "./support/sandbox";

const person = (role: string, scope: object = { organisation: "MOSA" }) => ({
  subject: role,
  name: `Sample ${role}`,
  roles: [{ role, ...scope }],
});
const setup = {
  organisations: [{ code: "MOSA", name: "Sample Ministry" }],
  programmes: [{ code: "CHILD", name: "Child grant", organisation: "MOSA", currency: "KES", country: "KE" }],
  providers: [
    { code: "POST", name: "Sample Post Bank", rail: { kind: "desk" } },
    { code: "MOMO", name: "Sample Wallet", rail: { kind: "mobile-money", url: "simulated" } },
  ],
  people: [person("payer"), person("approver"), person("treasurer"), person("clerk", { provider: "POST" })],
};

let sandbox: Sandbox;
let page: Page;

// Later tests use the payees and the remembered answers of earlier ones.
test.describe.configure({ mode: "serial" });
test.beforeAll(async ({ browser }) => {
  sandbox = await startSandbox({ setup });
  const funded = await as("treasurer").post("/programmes/CHILD/fundings", { amount: "100000", reference: "first" });
  expect(funded.status, funded.text).toBe(201);
  page = await (await browser.newContext({ baseURL: sandbox.url })).newPage();
  await signInAs(page, "Sample payer", sandbox.url);
});
test.afterAll(() => sandbox?.stop());

type File = ReturnType<typeof csvFile>;

const as = (who: string) => apiAs(sandbox, who);
const main = () => page.getByRole("main");
const press = (name: string) => main().getByRole("button", { name, exact: true }).click();
const select = (name: string) => main().getByRole("combobox", { name, exact: true });
const preview = (option: string) => main().getByRole("group", { name: option });
const answer = () => press("Read the file this way");
const checked = (id: string) => as("payer").until(`/batches/${id}`, "awaiting_approval");

async function choose(option: string) {
  await main().getByRole("radio", { name: option }).check();
  await answer();
}

async function upload(file: File) {
  await main().locator("input[type=file]").setInputFiles(file);
  await main()
    .getByRole("button", { name: /^Upload and/ })
    .click();
}

async function uploadBatch(cycle: string, file: File) {
  await page.goto("/batches/new");
  await main().getByLabel("Cycle").first().fill(cycle);
  await upload(file);
  await page.waitForURL(/\/batches\/B\w{9}$/);
  return page.url().split("/").at(-1)!;
}

const amounts = (...rows: string[]) => csvFile("list.csv", ["payee_id,amount", ...rows]);

async function workbook(sheets: Record<string, string[][]>): Promise<File> {
  const names = Object.keys(sheets);
  const cell = (text: string) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
  const rows = (name: string) => sheets[name].map((row) => `<row>${row.map(cell).join("")}</row>`).join("");
  const listed = names.map((name, at) => `<sheet name="${name}" r:id="r${at}"/>`).join("");
  const buffer = await zipOf({
    "_rels/.rels": linksXml([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook><sheets>${listed}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": linksXml(names.map((name) => ["worksheet", `${name}.xml`])),
    ...Object.fromEntries(
      names.map((name) => [`xl/${name}.xml`, `<worksheet><sheetData>${rows(name)}</sheetData></worksheet>`]),
    ),
  });
  return { name: "list.xlsx", mimeType: "application/octet-stream", buffer };
}

test("an import with unknown headers is matched up beside a preview that hides the accounts", async () => {
  await page.goto("/beneficiaries/import");
  await upload(csvFile("people.csv", ["HH,provider,Pay to", "W1,MOMO,0712345101", "D1,POST,7700112230"]));
  await expect(preview("The first rows")).toContainText("••••5101");
  expect(await page.content()).not.toContain("712345101");
  await expect(select("Provider")).toHaveValue("provider");
  await select("Payee id").selectOption("HH");
  await answer();
  await expect(main().getByRole("alert")).toContainText("Account: Choose one of the file’s columns.");
  await expectSoundPage(page, "question-columns");
  await select("Account").selectOption("Pay to");
  await answer();
  await expect(main()).toContainText("All 2 rows were accepted.");
});

test("an import in an unclear code page is shown in each alphabet", async () => {
  const name = "Образец Получателя";
  const buffer = iconv.encode(`payee_id,provider,account,name\nW2,MOMO,0712345102,${name}\n`, "windows-1251");
  await page.goto("/beneficiaries/import");
  await upload({ name: "people.csv", mimeType: "text/csv", buffer });
  await expect(preview("Cyrillic (windows-1251)")).toContainText(name);
  await expectSoundPage(page, "question-encoding");
  await choose("Cyrillic (windows-1251)");
  await main().getByRole("link", { name: "See beneficiaries" }).click();
  await expect(main().getByRole("row", { name: /W2/ })).toContainText(name);
});

test("over the API the cause is named, and a parameter answers it for that file alone", async () => {
  const { upload: send, post } = as("payer");
  const lines = ["payee_id,amount", "W1,7.000"];
  const answered = await send("/batches?cycle=2030-01&decimal=comma", lines, "awaiting_approval");
  expect(answered.total).toBe("7000.00");
  const stopped = await send("/batches?cycle=2030-02", lines, "needs_fixing");
  expect(stopped.problems.first).toMatchObject([{ code: "ambiguous_decimal" }]);

  const people = ["Alpha,provider,Gamma", "W3,MOMO,0712345103"];
  const unknown = await send("/beneficiary-imports", people, "needs_fixing");
  expect(unknown.problems.first[0].code).toBe("ambiguous_columns");
  expect((await send("/beneficiary-imports?columns=payee_id:Alpha,account:Gamma", people, "done")).added).toBe(1);
  const malformed = await post("/beneficiary-imports?columns=Alpha", people.join("\n"));
  expect(malformed.body.errors).toMatchObject([{ field: "columns", code: "columns_format" }]);
});

let paying: string;

test("a batch of 7.000 is asked about, and pays the amount that was meant", async () => {
  paying = await uploadBatch("2031-01", amounts("W1,7.000", "D1,2.000"));
  await expect(preview("is a comma")).toContainText(/7,?000\.00/);
  await expect(preview("is a point")).toContainText("7.00");
  await expect(main().getByRole("radio", { checked: true })).toHaveCount(0);
  await answer();
  await expect(main().getByRole("alert")).toContainText("Choose one of the answers.");
  await expectSoundPage(page, "question-decimal");
  await choose("is a comma");
  await expect(main()).toContainText("9,000.00");

  const { digest } = await checked(paying);
  await as("approver").post(`/batches/${paying}/approvals`, { digest });
  const credits = () => Readable.from(readCredits(join(sandbox.dataDir, "mobile-money"))).toArray();
  await expect.poll(credits).toMatchObject([{ account: "+254712345101", amount: "7000.00" }]);
});

test("the next such file is not asked about, until the answer is forgotten", async () => {
  await page.goto("/batches/new");
  await expect(main()).toContainText("the decimal mark is a comma");
  expect((await checked(await uploadBatch("2031-02", amounts("W1,8.000")))).total).toBe("8000.00");

  await page.goto("/programmes/CHILD");
  await expect(main().getByRole("row", { name: /Beneficiaries.*windows-1251/ })).toBeVisible();
  await expectSoundPage(page, "remembered-answers");
  await press("Forget that the decimal mark is a comma");
  await expect(main()).toContainText("The answer is forgotten.");
  await uploadBatch("2031-03", amounts("W1,8.000"));
  await expect(main()).toContainText("Which amounts did you mean?");
});

test("of a workbook's several sheets, only the chosen one is read", async () => {
  const header = ["payee_id", "amount"];
  const batch = await uploadBatch(
    "2031-04",
    await workbook({ March: [header, ["W1", "30"]], April: [header, ["W2", "40"]] }),
  );
  await expect(preview("April")).toContainText("W2");
  await expectSoundPage(page, "question-sheet");
  await choose("April");
  expect(await checked(batch)).toMatchObject({ count: 1, total: "40.00" });
});

test("a clerk answers for a result file, takes the answer back, and records what the preview shows", async () => {
  const [list] = (await as("clerk").get("/payout-lists")).body.items;
  await as("clerk").post(`/payout-lists/${list.id}/acceptance`);
  await signInAs(page, "Sample clerk");
  await page.goto(`/desk/${list.id}`);
  await upload(csvFile("results.csv", ["reference,status,amount", `${paying}-3,paid,2.000`]));
  await choose("is a point");
  await expect(main()).toContainText("You said that the decimal mark is a point.");
  await expectSoundPage(page, "results-answered");
  await main().getByRole("link", { name: "Answer afresh" }).click();
  await choose("is a comma");
  await expect(main()).toContainText("You said that the decimal mark is a comma.");
  await main()
    .getByRole("button", { name: /^Record/ })
    .click();
  await as("payer").until(`/batches/${paying}`, "completed");
  expect((await as("clerk").get(`/payout-lists/${list.id}`)).body.outcomes).toMatchObject({ paid: 1, pending: 0 });
});
