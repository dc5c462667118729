// Replies that other providers may give and the simulated one does not.
import { json } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { serveOnLoopback } from "@/testing/loopback";
import { sliceTo, wallets } from "@/testing/mobile-money";
import { mobileMoneyRail } from ".";
import { mobileMoneySettings } from "./settings";

const error = (errorCategory, errorCode) => ({ errorCategory, errorCode });
const state = (status, more = {}) => ({ serverCorrelationId: "R", status, notificationMethod: "polling", ...more });
const noFunds = error("businessRule", "insufficientFunds");
const about = (reference) => ({ requestingOrganisationTransactionReference: reference });
const to = (value) => ({ creditParty: [{ key: "msisdn", value }] });

/** Routes map a path's start to `[status, body]`, or to a function of the query that gives it. The rest are 404. */
async function railWith(routes, more = {}) {
  const calls = [];
  const origin = await serveOnLoopback(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, origin);
    const path = pathname.replace("/mm/", "");
    calls.push({ path, headers: request.headers, body: request.method === "GET" ? undefined : await json(request) });
    const route = routes[path.replace(/^responses.*/, "responses")] ?? [
      404,
      error("identification", "identifierError"),
    ];
    const [status, body] = typeof route === "function" ? route(Object.fromEntries(searchParams)) : route;
    response.writeHead(status).end(typeof body === "string" ? body : JSON.stringify(body));
  });
  const settings = { kind: "mobile-money", url: `${origin}/mm/`, account: "2000", username: "u", password: "p" };
  return { ...mobileMoneyRail(mobileMoneySettings.parse({ ...settings, ...more })), calls };
}

function batchWith(completions, rejections = [], fields = {}) {
  const list = (records) => (query) => [200, records.slice(Number(query.offset))];
  return {
    responses: [200, { link: "/batchtransactions/B" }],
    "batchtransactions/B": [200, { batchId: "B", batchStatus: "completed", ...fields }],
    "batchtransactions/B/completions": list(completions),
    "batchtransactions/B/rejections": list(rejections),
  };
}

async function outcomes(routes, slice) {
  const reply = await (await railWith(routes)).lookUp(slice);
  return Object.fromEntries(reply.results.map((result) => [result.reference, result.outcome]));
}

describe("sending", () => {
  test.each([
    ["phone", "msisdn"],
    ["iban", "iban"],
    ["number", "accountid"],
  ])("names a %s account as %s, with the key and correlation id", async (accountType, key) => {
    const rail = await railWith({ batchtransactions: [202, state("pending")] }, { apiKey: "key" });
    const slice = { ...sliceTo(["00451208"], { accountType, narration: "Grant" }), currency: "XOF" };
    await rail.send(slice);
    const [{ headers, body }] = rail.calls;
    expect(headers).toMatchObject({ authorization: "Basic dTpw", "x-api-key": "key" });
    expect(headers["x-correlationid"]).toBe(slice.reference);
    expect(body.transactions).toEqual([
      {
        type: "disbursement",
        amount: "7500",
        currency: "XOF",
        debitParty: [{ key: "accountid", value: "2000" }],
        creditParty: [{ key, value: "00451208" }],
        descriptionText: "Grant",
        ...about("P-1"),
      },
    ]);
  });

  test.each([
    ["rejected", 400, noFunds],
    ["rejected", 400, error("Validation", "FormatError")],
    ["rejected", 202, state("failed", { errorReference: noFunds })],
    ["accepted", 400, error("BusinessRule", "DuplicateRequest")],
    ["accepted", 202, state("failed", { error: error("businessRule", "duplicateRequest") })],
    ["unknown", 400, error("businessRule", "rateLimitError")],
    ["unknown", 400, error("internal", "genericError")],
    ["unknown", 400, { errorCategory: "validation" }],
    ["unknown", 400, "<html>Bad request</html>"],
    ["unknown", 401, noFunds],
    ["unknown", 404, noFunds],
    ["unknown", 429, noFunds],
    ["unknown", 500, noFunds],
    ["unknown", 202, '{"serverCorrelationId":'],
    ["unknown", 202, null],
    ["unknown", 202, state("failed")],
    ["unknown", 202, state("failed", { error: error("internal", "genericError") })],
  ])("is %s after HTTP %i with %j", async (kind, status, body) => {
    const rail = await railWith({ batchtransactions: [status, body] });
    expect(await rail.send(sliceTo(wallets(1)))).toMatchObject({ kind });
  });

  test.each([
    ["accepted", [200, { link: "/batchtransactions/B" }]],
    ["unknown", [503, ""]],
    ["rejected", [200, { link: "/errors/E" }]],
  ])("is %s when it is refused, and asking for the original gives %j", async (kind, responses) => {
    const rail = await railWith({ batchtransactions: [400, noFunds], responses });
    expect(await rail.send(sliceTo(wallets(1)))).toMatchObject({ kind });
  });

  test("renews a refused token only once", async () => {
    let issued = 0;
    const tokenUrl = await serveOnLoopback((_, response) => response.end(`{"access_token":"t${++issued}"}`));
    const rail = await railWith({ batchtransactions: [401, ""] }, { tokenUrl });
    expect(await rail.send(sliceTo(wallets(1)))).toMatchObject({ kind: "unknown" });
    expect(rail.calls.map((call) => call.headers.authorization)).toEqual(["Bearer t1", "Bearer t2"]);
  });
});

describe("finding the batch", () => {
  test("uses the end of a link to another origin under our own base", async () => {
    let strayCalls = 0;
    const other = await serveOnLoopback((_, response) => response.end(String(++strayCalls)));
    const responses = [200, { link: `${other}/v1.2/mm/batchtransactions/B/?view=all` }];
    expect(await outcomes({ ...batchWith([about("P-1")]), responses }, sliceTo(wallets(1)))).toEqual({ "P-1": "paid" });
    expect(strayCalls).toBe(0);
  });

  test.each([
    ["found", "requeststates/R", state("pending")],
    ["found", "requeststates/R", state("completed", { objectReference: "B" })],
    ["rejected", "requeststates/R", state("failed", { error: noFunds })],
    ["unknown", "requeststates/R", state("completed")],
    ["rejected", "errors/E", noFunds],
    ["unknown", "errors/E", error("businessRule", "duplicateRequest")],
    ["unknown", "errors/E", {}],
    ["unknown", "transactions/T", {}],
    ["unknown", "batchtransactions/%", {}],
    ["unknown", "batchtransactions/C", { batchId: "B", batchStatus: "completed" }],
  ])("is %s after a link to %s that holds %j", async (kind, link, body) => {
    const rail = await railWith({ ...batchWith([]), responses: [200, { link }], [link]: [200, body] });
    expect(await rail.lookUp(sliceTo(wallets(1)))).toMatchObject({ kind });
  });

  test.each([
    ["a gateway's 404", [404, "<html>Not found</html>"]],
    ["a link to a batch that is not there", [200, { link: "/batchtransactions/B" }]],
  ])("does not take %s for no record", async (_, responses) => {
    expect(await (await railWith({ responses })).lookUp(sliceTo(wallets(1)))).toMatchObject({ kind: "unknown" });
  });

  test("prefers the original's batch to the refusal of a resend", async () => {
    const routes = { ...batchWith([about("P-1")]), "requeststates/R": [200, state("failed", { error: noFunds })] };
    expect(await outcomes(routes, { ...sliceTo(wallets(1)), handle: { requestId: "R" } })).toEqual({ "P-1": "paid" });
  });
});

describe("matching results", () => {
  test("counts an item in both lists as paid", async () => {
    const routes = batchWith([about("P-1")], [about("P-1"), about("P-2")]);
    expect(await outcomes(routes, sliceTo(wallets(2)))).toEqual({ "P-1": "paid", "P-2": "failed" });
  });

  test("fails nothing while an unseen completion could belong to it", async () => {
    const routes = batchWith([about("P-1")], [about("P-2")], { completedCount: 2 });
    expect(await outcomes(routes, sliceTo(wallets(2)))).toEqual({ "P-1": "paid" });
  });

  test("ignores a reference from outside the slice, even when the counts and account fit", async () => {
    const accounts = wallets(2);
    const routes = batchWith([about("P-1"), { ...about("X-9"), ...to(accounts[1]) }]);
    const rail = await railWith({ ...routes, batchtransactions: [202, state("completed", { objectReference: "B" })] });
    const slice = sliceTo(accounts);
    const { handle } = await rail.send(slice);
    expect(await rail.lookUp({ ...slice, handle })).toMatchObject({ finished: false, results: [{ reference: "P-1" }] });
  });

  test("matches by account, however spaced, only where one payout has it", async () => {
    const slice = sliceTo(["+254700000001", "+254700000002", "+254700000002"]);
    const routes = batchWith([to("254 700 000001"), to("+254700000002"), null], [to("+254700000002"), about("P-3")]);
    expect(await outcomes(routes, slice)).toEqual({ "P-1": "paid" });
  });

  test("hides accounts and drops control characters in a reason", async () => {
    const rejectionReason = "Error 51:\u0000+254 700 000001 or GB82WEST12345698765432 is closed";
    const rail = await railWith(batchWith([], [{ ...about("P-1"), rejectionReason }]));
    expect((await rail.lookUp(sliceTo(wallets(1)))).results[0].reason).toBe("Error 51: •••• or •••• is closed");
  });
});

describe("paging", () => {
  const records = wallets(120).map((_, index) => about(`P-${index + 1}`));
  const page = ({ offset, limit }) => [200, records.slice(Number(offset), Number(offset) + Number(limit))];
  const refusing = (code, refuses) => (query) => (refuses(query) ? [400, error("validation", code)] : page(query));
  const routesWith = (completions) => ({
    ...batchWith([], [], { completedCount: 120 }),
    "batchtransactions/B/completions": completions,
  });

  test.each([
    ["refuses a large limit", refusing("lengthError", ({ limit }) => limit > 100)],
    ["refuses a page past the end", refusing("InvalidOffset", ({ offset, limit }) => +offset + +limit > 120)],
    ["ignores the offset", () => [200, records]],
  ])("reads the whole list of a provider that %s", async (_, completions) => {
    expect(Object.keys(await outcomes(routesWith(completions), sliceTo(wallets(120))))).toHaveLength(120);
  });

  test.each([
    [500, []],
    [404, error("identification", "identifierError")],
    [400, error("validation", "formatError")],
    [200, {}],
    [200, "[{"],
  ])("is unknown after a page of HTTP %i with %j", async (status, body) => {
    const rail = await railWith(routesWith([status, body]));
    expect(await rail.lookUp(sliceTo(wallets(1)))).toMatchObject({ kind: "unknown" });
  });
});
