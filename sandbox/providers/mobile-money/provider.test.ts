import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { buildSync } from "esbuild";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { creditsIn, providerFolder, startProvider, wallets } from "@/testing/mobile-money";

async function call(provider, path, body, { method = body ? "POST" : "GET", ...headers } = {}) {
  const authorization = `Basic ${btoa(`${provider.username}:${provider.password}`)}`;
  const response = await fetch(path.startsWith("/") ? provider.url + path : path, {
    method,
    headers: { authorization, ...headers },
    body: typeof body === "object" ? JSON.stringify(body) : body,
  });
  return { status: response.status, headers: response.headers, body: await response.json() };
}

const item = (value, changes = {}) => ({
  type: "disbursement",
  amount: "75.00",
  currency: "KES",
  debitParty: [{ key: "accountid", value: "2000" }],
  creditParty: [{ key: "msisdn", value }],
  requestingOrganisationTransactionReference: "P-1",
  ...changes,
});
const send = (provider, transactions = [item("0700000123")], id = randomUUID()) =>
  call(provider, "/batchtransactions", { transactions }, { "x-correlationid": id });

test("refuses a repeated correlation id, but credits a repeated item reference again", async () => {
  const provider = await startProvider();
  const id = randomUUID();
  expect(await send(provider, undefined, id)).toMatchObject({ status: 202, body: { status: "pending" } });
  const repeat = await send(provider, undefined, id.toUpperCase());
  expect(repeat).toMatchObject({ status: 400, body: { errorCode: "duplicateRequest" } });
  await send(provider);
  expect(await provider.credits()).toMatchObject([{ reference: "P-1" }, { reference: "P-1" }]);
});

test("pages by 50 unless told otherwise, and filters by date", async () => {
  const provider = await startProvider();
  const id = randomUUID();
  const transactions = wallets(60).map((wallet) => item(wallet));
  await send(provider, transactions, id);
  const list = `${(await call(provider, `/responses/${id}`)).body.link}/completions`;
  const first = await call(provider, list);
  expect(first.body).toHaveLength(50);
  expect(first.headers.get("x-records-available-count")).toBe("60");
  expect((await call(provider, `${list}?offset=55&limit=9`)).body).toHaveLength(5);
  expect((await call(provider, `${list}?offset=61`)).body.errorCode).toBe("invalidOffset");
  expect((await call(provider, `${list}?limit=many`)).body.errorCode).toBe("formatError");
  expect((await call(provider, `${list}?toDateTime=2001-01-01T00:00:00Z`)).body).toEqual([]);
});

test.each([
  [{ amount: 75 }, "formatError"],
  [{ amount: "075" }, "formatError"],
  [{ amount: "1.00001" }, "formatError"],
  [{ amount: "-1" }, "negativeValue"],
  [{ amount: undefined }, "mandatoryValueNotSupplied"],
  [{ currency: "kes" }, "currencyNotSupported"],
  [{ type: "gift" }, "formatError"],
  [{ creditParty: [] }, "lengthError"],
  [{ descriptionText: "x".repeat(161) }, "lengthError"],
  [{ debitParty: [{ key: "accountid", value: "3000" }] }, "genericError"],
])("refuses the whole batch for an item with %j", async (changes, errorCode) => {
  const provider = await startProvider();
  const reply = await send(provider, [item("0700000123"), item("0700000124", changes)]);
  expect(reply).toMatchObject({
    status: 400,
    body: { errorCode, errordescription: expect.stringMatching(/^Transaction 2/) },
  });
  expect(await provider.credits()).toEqual([]);
});

test("refuses an empty batch, broken JSON and a correlation id that is no UUID", async () => {
  const provider = await startProvider();
  expect((await send(provider, [])).body.errorCode).toBe("lengthError");
  expect((await call(provider, "/batchtransactions", "{")).body.errorCode).toBe("formatError");
  expect((await send(provider, undefined, "one")).body.errorCode).toBe("formatError");
});

test.each([
  ["msisdn/+254700000123", { accountStatus: "available" }],
  ["msisdn/+254700000999", { accountStatus: "unavailable", subStatus: "Wallet closed" }],
  ["msisdn@+254700000998", { accountStatus: "unavailable", subStatus: "Wallet limit reached" }],
])("gives the status of account %s", async (path, status) => {
  expect((await call(await startProvider(), `/accounts/${path}/status`)).body).toEqual(status);
});

describe("controls", () => {
  test("need the client's credentials, as do the API and tokens", async () => {
    const provider = await startProvider();
    for (const url of [provider.controlUrl, provider.tokenUrl, "/batchtransactions"]) {
      expect((await call({ ...provider, password: "wrong" }, url, {})).status).toBe(401);
    }
  });

  test("work over HTTP, fire each fault once and count it", async () => {
    const provider = await startProvider();
    expect((await call(provider, provider.controlUrl, { faults: [{ kind: "flood" }] })).status).toBe(400);
    const faults = [{ kind: "error", on: "read", status: 502 }, { kind: "reject" }];
    await call(provider, provider.controlUrl, { faults, quirks: { otherSpelling: true } });
    expect((await send(provider)).body.errorCode).toBe("InsufficientFunds");
    expect((await send(provider)).status).toBe(202);
    expect((await call(provider, `/responses/${randomUUID()}`)).status).toBe(502);
    const report = { fired: { error: 1, reject: 1 }, armed: 0, correlationIds: { length: 2 } };
    expect((await call(provider, provider.controlUrl)).body).toMatchObject(report);
  });

  test("hold a stalled request uncredited until it is released", async () => {
    const provider = await startProvider();
    provider.script({ kind: "stall" });
    const reply = send(provider);
    await vi.waitFor(() => expect(provider.report().fired).toEqual({ stall: 1 }), 30_000);
    expect(await provider.credits()).toEqual([]);
    provider.release();
    expect((await reply).status).toBe(202);
    expect(await provider.credits()).toHaveLength(1);
  });

  test("end a delay by themselves when given a time", async () => {
    const provider = await startProvider();
    provider.script({ kind: "delay", ms: 20 });
    await send(provider);
    await vi.waitFor(async () => expect(await provider.credits()).toHaveLength(1), 30_000);
  });
});

describe("the record", () => {
  test("survives kill -9, with the password and used ids, and a half-posted batch resumes", async () => {
    const dataDir = providerFolder();
    const outfile = join(dataDir, "provider.cjs");
    const contents = `import { startMobileMoney } from "./index";
      startMobileMoney({ dataDir: process.argv[2] }).then((provider) => console.log(JSON.stringify(provider)));`;
    buildSync({ stdin: { contents, resolveDir: import.meta.dirname }, bundle: true, platform: "node", outfile });
    const child = spawn(process.execPath, [outfile, dataDir], { stdio: ["ignore", "pipe", "inherit"] });
    onTestFinished(() => void child.kill("SIGKILL"));
    const first = JSON.parse((await once(createInterface(child.stdout), "line"))[0]);
    const id = randomUUID();
    await call(first, first.controlUrl, { faults: [{ kind: "delay", postFirst: 1 }] });
    await send(first, [item("0700000001"), item("0700000999"), item("0700000003")], id);
    child.kill("SIGKILL");
    await once(child, "exit");
    expect(await creditsIn(dataDir)).toHaveLength(1);

    const second = await startProvider(dataDir);
    expect(second.password).toBe(first.password);
    expect((await send(second, undefined, id)).body.errorCode).toBe("duplicateRequest");
    expect(await second.credits()).toMatchObject([{ account: "0700000001" }, { account: "0700000003" }]);
  });

  test.each([
    ["the batch", 20, ["0700000001", "0700000003"]],
    ["its posting", -5, ["0700000001", "0700000002", "0700000003"]],
  ])("recovers when the line of %s is torn", async (_, tear, accounts) => {
    const first = await startProvider();
    const path = join(first.dataDir, "journal.log");
    await send(first, [item("0700000001")]);
    const sizeBefore = statSync(path).size;
    await send(first, [item("0700000002")]);
    await first.stop();
    truncateSync(path, (tear > 0 ? sizeBefore : statSync(path).size) + tear);
    expect(await first.credits()).toHaveLength(1);

    const second = await startProvider(first.dataDir);
    await send(second, [item("0700000003")]);
    expect((await second.credits()).map((credit) => credit.account)).toEqual(accounts);
  });

  test("reads back a batch larger than its read buffer", async () => {
    const first = await startProvider();
    const long = item("0700000001", { requestingOrganisationTransactionReference: "é".repeat(256) });
    await send(first, Array(9000).fill(long));
    await send(first);
    await first.stop();
    expect(await (await startProvider(first.dataDir)).credits()).toHaveLength(9001);
  });
});
