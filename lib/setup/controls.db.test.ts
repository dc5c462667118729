import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { db, only } from "@/db/client";
import { programmes } from "@/db/schema/programmes";
import { providers } from "@/db/schema/providers";
import { systemActor } from "@/lib/core/access/actor";
import { createWorld, value } from "@/testing/world";
import { applySetup, saveEntry } from "./apply-setup";
import { getEntry } from "./queries";

const operator = systemActor("test");
const organisations = [{ code: "ORG", name: "Sample Ministry" }];
const programme = { name: "Grant", organisation: "ORG", currency: "KES", country: "KE" };
const saveProgramme = (code, settings) =>
  applySetup(operator, { organisations, programmes: [{ ...programme, code, ...settings }] });
const saveProvider = (code, settings) =>
  applySetup(operator, { providers: [{ code, name: "Sample Bank", rail: { kind: "desk" }, ...settings }] });
const stored = async (table, code) => only(await db().select().from(table).where(eq(table.code, code)));
const entryOf = async (list, code) => value(await getEntry(operator, list, code)).entry;
const two = (from) => ({ from, approvers: 2 });

test("starts a programme and a provider with safe defaults", async () => {
  value(await saveProgramme("PLAIN", {}));
  value(await saveProvider("PLAIN", {}));
  expect(await entryOf("programmes", "PLAIN")).toMatchObject({
    severalPerCycle: false,
    combinePayments: false,
    approvals: [],
    ceiling: null,
    precheckAccounts: false,
    pauseAbovePercent: 20,
    pauseAfterOutcomes: 100,
  });
  expect(await entryOf("providers", "PLAIN")).toMatchObject({ paymentsPerMinute: null, fees: [] });
});

test("stores a programme's controls, keeps those left out, and clears them when told", async () => {
  const plain = {
    severalPerCycle: true,
    combinePayments: true,
    precheckAccounts: true,
    pauseAbovePercent: 100,
    pauseAfterOutcomes: 1,
  };
  const approvals = [{ from: "90071992547409.93", approvers: 5 }, two("0"), { from: "200", approvers: 3 }];
  value(await saveProgramme("FULL", { ...plain, approvals, ceiling: "50000.5" }));
  expect(value(await saveProgramme("FULL", {})).updated).toBe(0);
  expect(value(await saveProgramme("FULL", await entryOf("programmes", "FULL"))).updated).toBe(0);
  expect(await stored(programmes, "FULL")).toMatchObject({
    ...plain,
    ceilingMinor: 5000050n,
    approvalThresholds: [
      { fromMinor: "0", approvers: 2 },
      { fromMinor: "20000", approvers: 3 },
      { fromMinor: "9007199254740993", approvers: 5 },
    ],
  });
  value(await saveProgramme("FULL", { approvals: [], ceiling: null }));
  expect(await stored(programmes, "FULL")).toMatchObject({ approvalThresholds: [], ceilingMinor: null });
});

test.each([
  [{ combinePayments: true }, "combinePayments", "combine_needs_several"],
  [{ severalPerCycle: "yes" }, "severalPerCycle", "wrong_type"],
  [{ approvals: [two("10"), two("10.00")] }, "approvals.1.from", "code_repeated"],
  [{ approvals: [two("1.005")] }, "approvals.0.from", "amount_too_precise"],
  [{ approvals: [two("-1")] }, "approvals.0.from", "amount_negative"],
  [{ approvals: [two(10)] }, "approvals.0.from", "wrong_type"],
  [{ approvals: [{ from: "1", approvers: 0 }] }, "approvals.0.approvers", "too_small"],
  [{ approvals: [{ from: "1", approvers: 6 }] }, "approvals.0.approvers", "too_big"],
  [{ ceiling: "0" }, "ceiling", "amount_not_positive"],
  [{ ceiling: "50,000" }, "ceiling", "amount_unreadable"],
  [{ ceiling: "" }, "ceiling", "required"],
  [{ ceiling: 50 }, "ceiling", "wrong_type"],
  [{ pauseAbovePercent: 0 }, "pauseAbovePercent", "too_small"],
  [{ pauseAbovePercent: 101 }, "pauseAbovePercent", "too_big"],
  [{ pauseAfterOutcomes: 0 }, "pauseAfterOutcomes", "too_small"],
  [{ pauseAfterOutcomes: 2 ** 31 }, "pauseAfterOutcomes", "too_big"],
])("refuses a programme with %j", async (settings, field, code) => {
  expect(await saveProgramme("BAD", settings)).toMatchObject({ fields: [{ field: `programmes.0.${field}`, code }] });
});

test("does not leave payments combined when several are no longer allowed", async () => {
  value(await saveProgramme("JOINED", { severalPerCycle: true }));
  value(await saveProgramme("JOINED", { combinePayments: true }));
  expect(await saveProgramme("JOINED", { severalPerCycle: false })).toMatchObject({
    fields: [{ code: "combine_needs_several" }],
  });
  value(await saveProgramme("JOINED", { severalPerCycle: false, combinePayments: false }));
});

test("keeps amounts in major units when the currency changes, and never rounds them", async () => {
  value(await saveProgramme("MOVED", { ceiling: "500", approvals: [two("7000")] }));
  for (const [currency, ceilingMinor, fromMinor] of [
    ["UGX", 500n, "7000"],
    ["KWD", 500000n, "7000000"],
  ]) {
    value(await saveProgramme("MOVED", { currency }));
    expect(await stored(programmes, "MOVED")).toMatchObject({ ceilingMinor, approvalThresholds: [{ fromMinor }] });
  }
  value(await saveProgramme("MOVED", { currency: "KWD", ceiling: "0.125" }));
  expect(await saveProgramme("MOVED", { currency: "KES" })).toMatchObject({
    fields: [{ field: "programmes.0.ceiling", code: "amount_too_precise" }],
  });
});

test.each([true, false])("keeps severalPerCycle %s until the programme's batches have finished", async (from) => {
  const world = await createWorld({ programme: { severalPerCycle: from } });
  const change = (settings) =>
    saveEntry(world.admin, "programmes", { ...world.setup.programmes[0], ...settings }, false);
  await world.register(["A,MOMO,0710000001"]);
  const batch = await world.upload(["A,10"]);
  expect(await change({ severalPerCycle: !from })).toMatchObject({
    fields: [{ field: "severalPerCycle", code: "fixed_while_unfinished" }],
  });
  value(await change({ name: "Renamed" }));
  value(await world.approve(batch));
  await world.finished(batch.reference);
  value(await change({ severalPerCycle: !from }));
});

test("stores a provider's fees and throttle, keeps those left out, and clears them when told", async () => {
  const fees = [
    { currency: "kes", fixed: "5.00", percent: "1.5" },
    { currency: "UGX", fixed: "300" },
    { currency: "KWD", percent: "0.0125" },
    { currency: "USD", fixed: "0.00", percent: "100" },
  ];
  value(await saveProvider("FEES", { fees, paymentsPerMinute: 600 }));
  expect(value(await saveProvider("FEES", {})).updated).toBe(0);
  expect(value(await saveProvider("FEES", await entryOf("providers", "FEES"))).updated).toBe(0);
  expect(await stored(providers, "FEES")).toMatchObject({
    paymentsPerMinute: 600,
    fees: [
      { currency: "KES", fixedMinor: "500", percent: "1.5" },
      { currency: "UGX", fixedMinor: "300", percent: "0" },
      { currency: "KWD", fixedMinor: "0", percent: "0.0125" },
      { currency: "USD", fixedMinor: "0", percent: "100" },
    ],
  });
  value(await saveProvider("FEES", { fees: [], paymentsPerMinute: null }));
  expect(await stored(providers, "FEES")).toMatchObject({ fees: [], paymentsPerMinute: null });
});

const fee = (parts) => ({ fees: [{ currency: "KES", ...parts }] });

test.each([
  [{ paymentsPerMinute: 0 }, "paymentsPerMinute", "too_small"],
  [{ fees: [{ currency: "KES" }, { currency: "kes" }] }, "fees.1.currency", "code_repeated"],
  [fee({ currency: "KSH" }), "fees.0.currency", "currency_unknown"],
  [fee({ currency: "UGX", fixed: "0.5" }), "fees.0.fixed", "amount_too_precise"],
  [fee({ fixed: "-5" }), "fees.0.fixed", "amount_negative"],
  [fee({ fixed: 5 }), "fees.0.fixed", "wrong_type"],
  [fee({ percent: 1.5 }), "fees.0.percent", "wrong_type"],
  ...["100.0001", "0.00001", "-1", "1,5", "1e1"].map((percent) => [
    fee({ percent }),
    "fees.0.percent",
    "percent_format",
  ]),
])("refuses a provider with %j", async (settings, field, code) => {
  expect(await saveProvider("BAD", settings)).toMatchObject({ fields: [{ field: `providers.0.${field}`, code }] });
});
