import { expect, test } from "vitest";
import { serveOnLoopback } from "@/testing/loopback";
import { startProvider } from "@/testing/mobile-money";
import { mobileMoneyRail } from ".";
import { mobileMoneySettings } from "./settings";

const railTo = ({ url, account = "1", username = "u", password = "p" }) =>
  mobileMoneyRail(
    mobileMoneySettings.parse({ kind: "mobile-money", url, account, username, password, timeoutSeconds: 5 }),
  );
const phone = (account) => ({ account, accountType: "phone" });

async function railAnswering(status, body) {
  const paths = [];
  const url = await serveOnLoopback((request, response) => {
    paths.push(request.url);
    response.writeHead(status).end(typeof body === "string" ? body : JSON.stringify(body));
  });
  return { ...railTo({ url }), paths };
}

test("tells an open wallet from a closed one, and pays neither", async () => {
  const provider = await startProvider();
  const rail = railTo(provider);
  expect(await rail.isAccountOpen(phone("+254700000001"))).toBe(true);
  expect(await rail.isAccountOpen(phone("+254700000999"))).toBe(false);
  expect(await provider.credits()).toEqual([]);
});

test.each(["drop", "error", "cut"])("gives no answer when the reply is lost by %s", async (kind) => {
  const provider = await startProvider();
  provider.script({ kind, on: "read" });
  expect(await railTo(provider).isAccountOpen(phone("+254700000999"))).toBeUndefined();
});

test.each([
  [200, { accountStatus: "Available" }, true],
  [200, { accountStatus: "unregistered" }, false],
  [404, { errorCategory: "identification", errorCode: "identifierError" }, false],
  [404, { errorCategory: "identification" }, undefined],
  [404, { errorCategory: "internal", errorCode: "genericError" }, undefined],
  [404, "<h1>Not found</h1>", undefined],
  [400, { errorCategory: "identification", errorCode: "identifierError" }, undefined],
  [401, {}, undefined],
  [500, { accountStatus: "unavailable" }, undefined],
  [200, { accountStatus: "dormant" }, undefined],
  [200, "null", undefined],
])("takes HTTP %i with %j as %s", async (status, body, isOpen) => {
  expect(await (await railAnswering(status, body)).isAccountOpen(phone("+254700000001"))).toBe(isOpen);
});

test.each([
  ["phone", "+254700000001", "msisdn/%2B254700000001"],
  ["iban", "GB82WEST12345698765432", "iban/GB82WEST12345698765432"],
  ["number", "0045/1208", "accountid/0045%2F1208"],
])("asks about a %s account by its own kind of identifier", async (accountType, account, path) => {
  const rail = await railAnswering(200, {});
  await rail.isAccountOpen({ account, accountType });
  expect(rail.paths).toEqual([`/accounts/${path}/status`]);
});
