import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { parse } from "csv-parse/sync";
import postgres from "postgres";
import { readCredits } from "../sandbox/providers/mobile-money";
import { apiAs, type Reply } from "./support/api";
import { contractOf } from "./support/api-contract";
import { annona, signInAs, startSandbox, type Sandbox } from "./support/sandbox";

const role = (name: string, organisation = "MOSA") => ({ role: name, organisation });
const person = (subject: string, ...roles: object[]) => ({ subject, name: `Sample ${subject}`, roles });
const setup = {
  organisations: ["MOSA", "MOAG"].map((code) => ({ code, name: `Sample ${code}` })),
  programmes: [
    { code: "CHILD", name: "Child grant", organisation: "MOSA", currency: "KES", country: "KE" },
    { code: "SEED", name: "Seed subsidy", organisation: "MOAG", currency: "UGX", country: "UG" },
  ],
  providers: [
    { code: "MOMO", name: "Sample Wallet", rail: { kind: "mobile-money", url: "simulated" } },
    ...["POST", "COOP"].map((code) => ({ code, name: `Sample ${code}`, rail: { kind: "desk" } })),
  ],
  people: [
    ...["payer", "approver", "treasurer"].map((name) => person(name, role(name))),
    person("both", role("payer"), role("approver")),
    person("outsider", role("payer", "MOAG"), role("approver", "MOAG"), role("treasurer", "MOAG")),
    person("leaver", role("payer")),
    person("clerk", { role: "clerk", provider: "POST" }),
    person("other-clerk", { role: "clerk", provider: "COOP" }),
  ],
  clients: [{ code: "registry", organisation: "MOSA", programmes: ["CHILD"] }],
};

// The simulated provider rejects a wallet that ends in 999.
const wallets = Array.from({ length: 30 }, (_, at) => [`W${at}`, "MOMO", `+254712345${at ? 100 + at : 999}`]);
const banked = [0, 1, 2].map((at) => [`D${at}`, "POST", `770011223${at}`]);
// A sound IBAN whose national check digits are wrong.
const doubtful = ["I0", "POST", "BE41539007547035"];
const payees = [...wallets, ...banked];

let sandbox: Sandbox;
let sql: postgres.Sql;
let contract: Awaited<ReturnType<typeof contractOf>>;
const replies: Reply[] = [];

const as = (who?: string) =>
  apiAs(sandbox, who, (reply) => {
    replies.push(reply);
    contract.check(reply);
  });
const outcome = ({ status, body }: Reply) => [status, body?.code];
const faults = ({ status, body }: Reply) => [status, ...body.errors.map(({ field, code }) => `${field}: ${code}`)];
const rowsOf = ({ text }: Reply) => parse<Record<string, string>>(text, { columns: true });
const keyed = (key: string) => ({ "idempotency-key": key });
const balance = async () => (await as("payer").get("/programmes/CHILD")).body.balance;
const batchesIn = async (cycle: string) => (await as("payer").get(`/batches?cycle=${cycle}`)).body.items;
const prepare = (who: string, cycle: string, rows: string[], status = "awaiting_approval") =>
  as(who).upload(`/batches?programme=CHILD&cycle=${cycle}`, ["payee_id,amount", ...rows], status);
const approve = (who: string, { id, digest }: { id: string; digest: string }, headers = {}) =>
  as(who).post(`/batches/${id}/approvals`, { digest }, headers);
const oneRow = "payee_id,amount\nW1,10";

// Later tests use the funds, payees and batches of earlier ones.
test.describe.configure({ mode: "serial" });
test.beforeAll(async () => {
  sandbox = await startSandbox({ setup });
  sql = postgres(sandbox.databaseUrl, { max: 1 });
  contract = await contractOf(sandbox.url);
});
test.afterAll(async () => {
  await sql?.end();
  await sandbox?.stop();
});

test("reports its health and describes itself without a token", async () => {
  const health = await fetch(`${sandbox.url}/health`);
  const services = ["datastore", "broker"].map((name) => ({ name, status: "OK" }));
  expect([health.status, await health.json()]).toMatchObject([200, { status: "OK", services }]);
  const { openapi, paths } = await (await fetch(`${sandbox.url}/api/v1/openapi.json`)).json();
  const { reference } =
    paths["/programmes/{code}/fundings"].post.requestBody.content["application/json"].schema.properties;
  expect([openapi, new RegExp(reference.pattern, "u").test("Warrant 7")]).toEqual(["3.1.0", true]);
});

test("takes only a live bearer token, and never a cookie", async ({ page }) => {
  const bare = await as().get("/programmes");
  expect([...outcome(bare), bare.headers.get("www-authenticate")]).toEqual([
    401,
    "unauthenticated",
    'Bearer realm="Annona"',
  ]);
  expect((await as().get("/programmes", { authorization: "Bearer annona_wrong" })).status).toBe(401);
  await signInAs(page, "Sample payer", sandbox.url);
  expect(await page.evaluate(async () => (await fetch("/api/v1/programmes")).status)).toBe(401);

  expect((await as("leaver").get("/programmes")).body.items).toMatchObject([{ code: "CHILD" }]);
  await sql`update tokens set revoked_at = now() where person_id = (select id from people where subject = 'leaver')`;
  expect(outcome(await as("leaver").get("/programmes"))).toEqual([401, "unauthenticated"]);
});

test("answers an unknown path or method with problem details", async () => {
  for (const path of ["", "/nothing", "/batches/B1/paymentsxcsv"]) {
    expect(outcome(await as("payer").get(path))).toEqual([404, "not_found"]);
  }
  for (const method of ["DELETE", "OPTIONS"]) {
    const reply = await as("payer").send(method, "/batches");
    expect([...outcome(reply), reply.headers.get("allow")]).toEqual([405, "method_not_allowed", "POST, GET, HEAD"]);
  }
});

test("refuses a bad funding by naming the cause, and changes nothing", async () => {
  const fund = (body: object | string, headers = {}) =>
    as("treasurer").post("/programmes/CHILD/fundings", body, headers);
  const good = { amount: "1", reference: "R" };
  expect(faults(await fund({ ...good, amount: 100 }))).toEqual([422, "amount: wrong_type"]);
  expect(faults(await fund({ ...good, amount: "1.005" }))).toEqual([422, "amount: amount_too_precise"]);
  expect(faults(await fund({ amount: "1", ref: "R" }))).toEqual([422, "reference: required", "ref: unknown_field"]);
  for (const key of ["", "two words", "é", "k".repeat(256)]) {
    expect(faults(await fund(good, keyed(key)))).toEqual([422, "Idempotency-Key: wrong_type"]);
  }
  const nested = `{"amount":${"[".repeat(50_000)}${"]".repeat(50_000)}}`;
  for (const body of ["{", "[]", "null", nested, Buffer.from('{"amount":"1","reference":"\xff"}', "latin1")]) {
    expect(outcome(await fund(body, keyed("bad")))).toEqual([400, "malformed_request"]);
  }
  const padded = JSON.stringify(good) + " ".repeat(1024 * 1024);
  for (const body of [padded, new Blob([padded]).stream()]) {
    expect(outcome(await fund(body, { "content-type": "text/csv" }))).toEqual([413, "body_too_large"]);
  }
  expect(outcome(await as("payer").post("/programmes/CHILD/fundings", good))).toEqual([403, "forbidden"]);
  expect(await balance()).toEqual({ available: "0.00", held: "0.00", paid: "0.00", fees: "0.00", suspense: "0.00" });
});

test("records a funding once, however often and however fast its key is repeated", async () => {
  const fund = (body: object, key: string) => as("treasurer").post("/programmes/CHILD/fundings", body, keyed(key));
  const input = { amount: "10000", reference: "W-1" };
  const all = await Promise.all(Array.from({ length: 5 }, () => fund(input, "fund")));
  all.push(await fund({ reference: "W-1", amount: "10000" }, "fund"));
  const body = { id: all[0].body.id, amount: "10000.00", currency: "KES", reference: "W-1" };
  expect(all).toMatchObject(Array(6).fill({ status: 201, body }));
  expect(outcome(await fund({ ...input, amount: "20000" }, "fund"))).toEqual([409, "request_key_reused"]);
  expect(outcome(await fund(input, "another"))).toEqual([409, "funding_repeated"]);
  expect((await balance()).available).toBe("10000.00");
});

test("imports beneficiaries, and keeps warnings apart from problems", async () => {
  const payer = as("payer");
  const load = (rows: string[][], status: string) =>
    payer.upload("/beneficiary-imports?programme=CHILD", ["payee_id,provider,account", ...rows.map(String)], status);
  const codesIn = async (id: string, file: string) =>
    rowsOf(await payer.get(`/beneficiary-imports/${id}/${file}.csv`)).map(({ code }) => code);

  const bad = await load([wallets[1], ["X", "MOMO", "12"]], "needs_fixing");
  const first = [{ row: 3, column: "account", code: "account_bad_phone", message: expect.stringContaining("mobile") }];
  expect([bad.problems, bad.warnings.count]).toEqual([{ count: 1, first }, 0]);
  expect([await codesIn(bad.id, "problems"), await codesIn(bad.id, "warnings")]).toEqual([["account_bad_phone"], []]);

  const good = await load([...payees, doubtful], "done");
  expect(good).toMatchObject({
    added: 34,
    problems: { count: 0, first: [] },
    warnings: { count: 1, first: [{ row: 35 }] },
  });
  expect([await codesIn(good.id, "problems"), await codesIn(good.id, "warnings")]).toEqual([
    [],
    ["account_national_check"],
  ]);
  expect(outcome(await as("outsider").get(`/beneficiary-imports/${good.id}`))).toEqual([404, "import_not_found"]);
});

test("adds, finds and edits one beneficiary, and shows only the account's ending", async () => {
  const payer = as("payer");
  const input = { payeeId: "N1", name: "Sample Payee", provider: "MOMO", account: "0712345201" };
  const added = await payer.post("/beneficiaries", input);
  expect(added).toMatchObject({ status: 201, body: { version: 1, warning: null } });
  expect(outcome(await payer.post("/beneficiaries", input))).toEqual([409, "beneficiary_exists"]);
  const path = `/beneficiaries/${added.body.id}`;
  expect((await payer.get("/beneficiaries?search=N1")).body.items).toMatchObject([
    { accountEnding: "5201", payable: true },
  ]);
  expect((await payer.send("PATCH", path, { version: 1, active: false })).body.version).toBe(2);
  expect(outcome(await payer.send("PATCH", path, { version: 1, name: null }))).toEqual([409, "beneficiary_changed"]);
  expect((await payer.get(path)).body).toMatchObject({ name: "Sample Payee", active: false, payable: false });

  const page = (await payer.get("/beneficiaries")).body;
  const next = (await payer.get(`/beneficiaries?after=${page.items.at(-1).id}`)).body;
  expect([page.more, next.more, page.items.length + next.items.length]).toEqual([true, false, 35]);
  expect(outcome(await as("outsider").get(path))).toEqual([404, "beneficiary_not_found"]);
  expect((await as("outsider").get("/beneficiaries")).body.items).toEqual([]);
});

test("never guesses what a mistyped upload meant", async () => {
  const upload = (query: string, headers = {}) => as("payer").post(`/batches?${query}`, oneRow, headers);
  expect(faults(await upload("cylce=2031-01"))).toEqual([422, "cylce: unknown_field"]);
  expect(faults(await upload("cycle="))).toEqual([422, "cycle: required"]);
  expect(faults(await upload("cycle=2031-01&cycle=2031-02"))).toEqual([422, "cycle: code_repeated"]);
  expect(faults(await upload("cycle=2031-1"))).toEqual([422, "cycle: cycle_format"]);
  expect(faults(await upload("", { "content-type": "multipart/form-data" }))).toEqual([
    422,
    "Content-Type: wrong_type",
  ]);
  expect(outcome(await as("payer").post("/batches"))).toEqual([422, "file_empty"]);
  expect((await as("payer").get("/batches")).body).toEqual({ items: [], more: false });
});

test("makes no batch from an upload that was cut off or altered", async () => {
  const files = async () => (await sql`select from files`).length;
  const before = await files();
  const authorization = `Bearer ${sandbox.tokens.payer}`;
  for (const length of [{ "content-length": 1000 }, {}]) {
    const sending = request(`${sandbox.url}/api/v1/batches`, { method: "POST", headers: { authorization, ...length } });
    // What arrives is a sound file, so only the broken connection tells against it.
    sending.write(oneRow);
    await expect.poll(files).toBe(before + 1);
    await once(sending.destroy(), "error");
    await expect.poll(files).toBe(before);
  }
  const altered = await as("payer").post("/batches", oneRow, digestOf(`${oneRow}0`));
  expect(outcome(altered)).toEqual([400, "file_cut_off"]);
  expect((await as("payer").get("/batches")).body.items).toEqual([]);
});

function digestOf(text: string) {
  return { "content-digest": `sha-256=:${createHash("sha256").update(text).digest("base64")}:` };
}

test("reads an upload of over 10 MB to its last row", async () => {
  const rows = Array.from(
    { length: 60_000 },
    (_, at) => `${`L${at}`.padEnd(90, "x")},POST,88${100_000 + at},${"Sample ".repeat(13)}`,
  );
  const file = ["payee_id,provider,account,name", ...rows, "LAST,NOWHERE,,"].join("\n");
  expect(file.length).toBeGreaterThan(11 * 1024 * 1024);
  const { body } = await as("outsider").post("/beneficiary-imports", new Blob([file]).stream(), digestOf(file));
  const { problems } = await as("outsider").until(`/beneficiary-imports/${body.id}`, "needs_fixing");
  expect(problems).toMatchObject({ count: 1, first: [{ row: 60_002, code: "provider_unknown" }] });
});

test("makes one batch of an upload that is repeated under one key", async () => {
  const upload = (file: string, cycle = "2031-02") => as("registry").post(`/batches?cycle=${cycle}`, file, keyed("up"));
  const all = await Promise.all([upload(oneRow), upload(oneRow), upload(oneRow)]);
  expect(all).toMatchObject(Array(3).fill({ status: 202, body: all[0].body }));
  expect(outcome(await upload(`${oneRow}0`))).toEqual([409, "request_key_reused"]);
  expect(outcome(await upload(oneRow, "2031-03"))).toEqual([409, "request_key_reused"]);
  expect(await batchesIn("2031-02")).toMatchObject([all[0].body]);
});

test("lets a faulty batch be rechecked, replaced and cancelled", async () => {
  const payer = as("payer");
  const { id, digest, problems } = await prepare("payer", "2031-04", ["W1,10", "N2,20"], "needs_fixing");
  const path = `/batches/${id}`;
  expect([digest, problems]).toMatchObject([
    null,
    { count: 1, first: [{ row: 3, column: "payee_id", code: "payee_unknown" }] },
  ]);
  expect((await payer.get(`${path}/problems.csv`)).text).toMatch(/^row,column,code,message\n3,payee_id,payee_unknown,/);
  expect((await payer.get(`${path}/problems.csv?for=excel`)).text).toMatch(/^\uFEFFrow,column,code,message\r\n/);
  expect(outcome(await approve("approver", { id, digest: "none" }))).toEqual([409, "batch_wrong_state"]);

  await payer.post("/beneficiaries", { payeeId: "N2", provider: "MOMO", account: "0712345202" });
  expect((await payer.post(`${path}/checks`)).status).toBe(202);
  const rechecked = await payer.until(path, "awaiting_approval");
  expect(rechecked).toMatchObject({ total: "30.00", problems: { count: 0, first: [] } });
  expect((await payer.send("PUT", `${path}/file?fileName=second.csv`, "payee_id,amount\nW1,10000.01")).status).toBe(
    202,
  );
  const replaced = await payer.until(path, "awaiting_approval");
  expect(replaced).toMatchObject({ total: "10000.01", fileName: "second.csv" });
  expect(outcome(await approve("approver", rechecked))).toEqual([409, "batch_changed"]);
  expect(outcome(await approve("approver", replaced))).toEqual([409, "funds_short"]);

  expect(faults(await payer.post(`${path}/cancellations`, { rows: [2] }))).toEqual([422, "rows: unknown_field"]);
  expect((await payer.post(`${path}/cancellations`)).body).toEqual({ id, status: "cancelled" });
  expect((await payer.get("/batches?status=cancelled")).body.items).toMatchObject([{ id }]);
});

test("lets nobody approve their own batch, nor one sent under a token that they issued", async () => {
  expect(outcome(await approve("both", await prepare("both", "2031-05", ["W1,10"])))).toEqual([
    403,
    "batch_own_approval",
  ]);
  await sql`update tokens set issued_by = (select id from people where subject = 'both') where client_id is not null`;
  const submitted = await prepare("registry", "2031-06", ["W1,10"]);
  expect(outcome(await approve("both", submitted))).toEqual([403, "batch_own_approval"]);
  expect(outcome(await approve("registry", submitted))).toEqual([403, "forbidden"]);
  expect((await balance()).held).toBe("0.00");
});

test("hides another organisation's records", async () => {
  const outsider = as("outsider");
  const [batch] = await batchesIn("2031-05");
  const path = `/batches/${batch.id}`;
  const attempts = await Promise.all([
    ...["", "/payments", "/payments.csv", "/problems.csv"].map((end) => outsider.get(path + end)),
    ...["/checks", "/cancellations", "/retries"].map((end) => outsider.post(path + end)),
    outsider.send("PUT", `${path}/file`, oneRow),
    approve("outsider", batch),
    outsider.get("/programmes/CHILD"),
    outsider.post("/programmes/CHILD/fundings", { amount: "1", reference: "R" }),
    outsider.post("/batches?programme=CHILD", oneRow),
    outsider.post("/beneficiary-imports?programme=CHILD", oneRow),
    as("clerk").get(path),
  ]);
  expect(attempts.map(({ status }) => status)).toEqual(attempts.map(() => 404));
  expect((await outsider.get("/batches?programme=CHILD")).body.items).toEqual([]);
});

test("pays a batch over both rails, and agrees with the provider's own record", async () => {
  const [payer, clerk] = [as("payer"), as("clerk")];
  const batch = await prepare(
    "payer",
    "2031-07",
    payees.map(([payee]) => `${payee},100.10`),
  );
  const path = `/batches/${batch.id}`;
  expect(batch).toMatchObject({ currency: "KES", count: 33, total: "3303.30" });
  const clicks = await Promise.all([1, 2].map(() => approve("approver", batch, keyed("approve"))));
  expect(clicks).toMatchObject(Array(2).fill({ status: 201, body: { status: "paying", approvals: 1 } }));
  expect(outcome(await approve("approver", batch))).toEqual([409, "batch_wrong_state"]);

  const queue = async () => (await clerk.get("/payout-lists")).body.items;
  await expect.poll(queue).toMatchObject([{ status: "new", count: 3, total: "300.30" }]);
  const list = `/payout-lists/${(await queue())[0].id}`;
  expect(outcome(await as("other-clerk").post(`${list}/acceptance`))).toEqual([404, "slice_not_found"]);
  expect(outcome(await clerk.get(`${list}/payouts.csv`))).toEqual([409, "slice_not_taken"]);
  expect((await clerk.post(`${list}/acceptance`)).status).toBe(200);
  for (const who of ["other-clerk", "payer"]) expect((await as(who).get(`${list}/payouts.csv`)).status).toBe(404);
  const payouts = rowsOf(await clerk.get(`${list}/payouts.csv`));
  expect(payouts.map(({ account }) => account)).toEqual(banked.map(([, , account]) => account));
  const report = JSON.stringify({
    outcomes: [{ reference: payouts[0].reference, status: "failed", reason: "Closed" }],
    restPaid: 2,
  });
  const record = (megabytes: number) => clerk.post(`${list}/outcomes`, report + " ".repeat(megabytes * 1024 * 1024));
  expect(outcome(await record(8))).toEqual([413, "body_too_large"]);
  expect((await record(2)).body).toEqual({ paid: 2, failed: 1, exceptions: 0, pending: 0 });
  expect((await clerk.get(list)).body.status).toBe("finished");

  const none = { count: 0, total: "0.00" };
  const ended = { paid: { count: 31, total: "3103.10" }, failed: { count: 2, total: "200.20" } };
  expect((await payer.until(path, "completed")).outcomes).toEqual({
    ...ended,
    pending: none,
    cancelled: none,
    returned: none,
  });
  expect(await balance()).toMatchObject({ available: "6896.90", held: "0.00", paid: "3103.10" });

  const results = await payer.get(`${path}/payments.csv`);
  expect(results.text).toMatch(
    /^row,instruction_id,payee_id,amount,currency,status,iso_status,reason,reference,provider_reference\n/,
  );
  const credits = [];
  for await (const { reference, account, amount, transactionReference } of readCredits(
    join(sandbox.dataDir, "mobile-money"),
  )) {
    credits.push([reference, account, amount, transactionReference]);
  }
  const paid = rowsOf(results).filter((row) => row.iso_status === "ACSC" && row.payee_id.startsWith("W"));
  expect(credits).toEqual(
    paid.map((row, at) => [row.reference, wallets[at + 1][2], row.amount, row.provider_reference]),
  );
  expect(credits).toHaveLength(29);

  const page = async (query: string) => (await payer.get(`${path}/payments?${query}`)).body;
  const [first, second] = [await page(""), await page("after=26")];
  expect([first.more, second.more]).toEqual([true, false]);
  expect([...first.items, ...second.items].map(({ reference }) => reference)).toEqual(
    rowsOf(results).map(({ reference }) => reference),
  );
  expect((await page("status=failed")).items).toMatchObject([
    { payeeId: "W0" },
    { payeeId: "D0", isoStatus: "RJCT", reason: "Closed" },
  ]);
  expect((await page("search=D1")).items).toMatchObject([{ status: "paid", amount: "100.10" }]);

  const retries = await Promise.all([1, 2].map(() => payer.post(`${path}/retries`)));
  retries.sort((one, other) => one.status - other.status);
  expect(retries.map(outcome)).toEqual([
    [202, undefined],
    [409, "retry_already_open"],
  ]);
  const retry = await payer.until(`/batches/${retries[0].body.id}`, "awaiting_approval");
  expect(retry).toMatchObject({ cycle: "2031-07", count: 2, total: "200.20" });
  expect((await annona(["verify", "--data", sandbox.dataDir])).code).toBe(0);
});

test("gives a payer and an approver every control over a batch", async () => {
  const [payer, approver] = [as("payer"), as("approver")];
  const lines = ["payee_id,amount", "D0,10", "NOBODY,5"];
  const { id, waitingFor } = await payer.upload(
    "/batches?cycle=2032-01&declaredCount=2&declaredTotal=15",
    lines,
    "needs_fixing",
  );
  const path = `/batches/${id}`;
  expect(waitingFor).toEqual({ what: "fix", roles: ["payer"] });
  expect(outcome(await payer.post(`${path}/omissions`, { rows: 2 }))).toEqual([409, "batch_changed"]);
  await payer.post(`${path}/omissions`, { rows: 1 });
  expect(await payer.until(path, "awaiting_approval")).toMatchObject({ count: 1, leftOut: 1 });
  expect(rowsOf(await approver.get(`${path}/omissions.csv`))).toMatchObject([{ row: "3", code: "payee_unknown" }]);
  expect((await approver.get(`${path}/review`)).body.providers).toEqual([
    { code: "POST", count: 1, total: "10.00", fees: "0.00" },
  ]);

  await approver.post(`${path}/send-backs`, { reason: "Pay it next week" });
  const startAt = new Date(Date.now() + 7 * 24 * 3600 * 1000).toISOString();
  await payer.send("PATCH", path, { startAt, priority: "urgent" });
  const again = await payer.until(path, "awaiting_approval");
  expect(again).toMatchObject({ startAt, priority: "urgent", leftOut: 1, sentBack: { reason: "Pay it next week" } });
  expect((await approve("approver", again)).body.status).toBe("scheduled");
  expect((await payer.post(`${path}/pauses`)).body.status).toBe("paused");
  expect((await payer.post(`${path}/resumptions`)).body.status).toBe("scheduled");
  expect((await payer.send("PUT", `${path}/schedule`, { daysBefore: 3 })).status).toBe(200);

  const single = await as("registry").post("/payments", { cycle: "2032-01", payeeId: "D0", amount: "1" });
  const { problems } = await payer.until(`/batches/${single.body.id}`, "needs_fixing");
  expect(problems.first[0].message).toContain(`${id}-2`);
});

test("lets two people settle a payout whose reported amount differs", async () => {
  const [payer, both, approver] = [as("payer"), as("both"), as("approver")];
  const batch = await prepare("payer", "2033-01", ["D1,10"]);
  await approve("approver", batch);
  await as("clerk").post(`/payout-lists/${batch.id}-S1/acceptance`);
  const subject = `${batch.id}-2`;
  // Written directly, because a clerk reports amounts only in a result file, through the portal.
  await sql`insert into exceptions (kind, subject, programme_id, provider_id, evidence)
            select 'amount_differs', ${subject}, programme_id, provider_id, '{"reported": "1.00"}'
            from slices join payout_orders o on o.id = order_id where reference = ${batch.id}`;
  const { items } = (await payer.get("/exceptions")).body;
  expect(items).toMatchObject([{ kind: "amount_differs", subject, proposalId: null }]);
  const path = `/exceptions/${items[0].id}`;
  expect(outcome(await as("outsider").get(path))).toEqual([404, "exception_not_found"]);
  expect(faults(await both.post(`${path}/proposals`, { outcome: "paid" }))).toEqual([422, "evidence: required"]);
  const propose = async () =>
    `/proposals/${(await both.post(`${path}/proposals`, { outcome: "paid", evidence: "The rest was paid" })).body.id}`;

  expect((await both.post(`${await propose()}/withdrawal`)).body.status).toBe("withdrawn");
  expect((await approver.post(`${await propose()}/refusal`, { note: "No receipt" })).body.status).toBe("declined");
  const proposal = await propose();
  expect((await approver.get(path)).body.proposal).toMatchObject({ paid: [subject], failed: [] });
  expect(outcome(await both.post(`${proposal}/confirmation`))).toEqual([403, "sign_off_own"]);
  expect((await approver.post(`${proposal}/confirmation`)).body.status).toBe("confirmed");
  expect((await payer.until(`/batches/${batch.id}`, "completed")).outcomes.paid).toEqual({ count: 1, total: "10.00" });
  expect((await payer.get("/exceptions")).body.items).toEqual([]);
});

test("has answered every operation in its OpenAPI document, and no other", () => {
  expect([...contract.succeeded].sort()).toEqual(contract.names.toSorted());
});

test("keeps accounts and tokens out of the logs, and out of every reply but a clerk's list", () => {
  const folder = join(sandbox.dataDir, "logs");
  const logs =
    readdirSync(folder)
      .map((name) => readFileSync(join(folder, name), "utf8"))
      .join("") + sandbox.output();
  expect(logs).toContain("/api/v1/beneficiaries");
  const said = replies
    .filter(({ path }) => !path.endsWith("/payouts.csv"))
    .map(({ text }) => text)
    .join("");
  const accounts = [...payees, doubtful].map(([, , account]) => account.slice(-9));
  const secrets = [...accounts, "712345201", "712345202", ...Object.values(sandbox.tokens)];
  expect(secrets.filter((secret) => logs.includes(secret) || said.includes(secret))).toEqual([]);
});
