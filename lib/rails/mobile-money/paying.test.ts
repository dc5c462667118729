import { describe, expect, test, vi } from "vitest";
import { sliceTo, startProvider, wallets } from "@/testing/mobile-money";
import { mobileMoneyRail } from ".";
import { mobileMoneySettings } from "./settings";

const closed = "+254700000999";
const full = "+254700000998";
const minimal = { kind: "mobile-money", url: "https://wallet.example/mm", account: "1", username: "u", password: "p" };

/** Calls a new rail each time and keeps the slice's handle, as the engine does. */
function railTo({ url, account, username, password }, more = {}) {
  const settings = mobileMoneySettings.parse({ ...minimal, url, account, username, password, ...more });
  const call = (name) => async (slice) => {
    const reply = await mobileMoneyRail(settings)[name](slice);
    slice.handle = reply.handle ?? slice.handle;
    return reply;
  };
  return { send: call("send"), lookUp: call("lookUp") };
}

const referencesOf = (reply, outcome) =>
  reply.results.filter((result) => result.outcome === outcome).map((result) => result.reference);

test("pays a slice, and reports each outcome without reading the members again", async () => {
  const provider = await startProvider();
  const rail = railTo(provider);
  const slice = sliceTo(["0700000123", closed, full], { amountMinor: 123456789n, narration: "é😀".repeat(100) });
  expect(await rail.send(slice)).toMatchObject({ kind: "accepted" });
  const reply = await rail.lookUp(slice);
  const credits = await provider.credits();
  expect(credits).toMatchObject([{ reference: "P-1", account: "0700000123", amount: "1234567.89", currency: "KES" }]);
  expect(reply.finished).toBe(true);
  expect(reply.results).toEqual([
    { reference: "P-1", outcome: "paid", providerReference: credits[0].transactionReference },
    { reference: "P-2", outcome: "failed", providerReference: null, reason: "Wallet closed" },
    { reference: "P-3", outcome: "failed", providerReference: null, reason: "Wallet limit reached" },
  ]);
  expect(slice.payouts).toHaveBeenCalledOnce();
});

test.each([
  [{ pageCap: 7 }],
  [{ pageCap: 7, noCountHeaders: true }],
  [{ pageCap: 7, noCountHeaders: true, invalidOffsetAtEnd: true }],
  [{ pageCap: 7, reorderResults: true }],
  [{ pageCap: 7, reorderResults: true, repeatResults: true, noReferenceEcho: true }],
  [{ otherSpelling: true, absoluteLinks: true, noDates: true }],
  [{ makerChecker: true }],
])("finds every outcome after a lost reply from a provider with %j", async (quirks) => {
  const provider = await startProvider();
  provider.setQuirks(quirks);
  provider.script({ kind: "drop", when: "after" });
  const rail = railTo(provider, { makerChecker: quirks.makerChecker });
  const slice = sliceTo([closed, ...wallets(60)]);
  await rail.send(slice);
  const reply = await rail.lookUp(slice);
  expect(reply.finished).toBe(true);
  expect(referencesOf(reply, "failed")).toEqual(["P-1"]);
  expect(referencesOf(reply, "paid").sort()).toEqual((await provider.credits()).map((c) => c.reference).sort());
  expect(Object.keys(provider.report().fired).sort()).toEqual(["drop", ...Object.keys(quirks)].sort());
});

describe("paying once", () => {
  test.each([
    [{ kind: "drop", when: "after" }],
    [{ kind: "error", when: "after", status: 500 }],
    [{ kind: "stall", when: "after" }],
    [{ kind: "cut" }],
  ])("%j is unknown, then found paid", async (fault) => {
    const provider = await startProvider();
    provider.script(fault);
    const slice = sliceTo(wallets(1));
    const impatient = railTo(provider, fault.kind === "stall" ? { timeoutSeconds: 0.5 } : {});
    expect(await impatient.send(slice)).toMatchObject({ kind: "unknown" });
    await vi.waitFor(async () => expect(await provider.credits()).toHaveLength(1), 30_000);
    expect(await railTo(provider).lookUp(slice)).toMatchObject({ finished: true, results: [{ outcome: "paid" }] });
  });

  test("three tries carry one reference and make one credit", async () => {
    const provider = await startProvider();
    provider.script({ kind: "drop" }, { kind: "error" });
    const rail = railTo(provider);
    const slice = sliceTo(wallets(1));
    for (let attempt = 0; attempt < 2; attempt++) {
      expect(await rail.send(slice)).toMatchObject({ kind: "unknown" });
      expect(await rail.lookUp(slice)).toEqual({ kind: "no_record" });
    }
    expect(await rail.send(slice)).toMatchObject({ kind: "accepted" });
    expect(provider.report().correlationIds).toEqual(Array(3).fill(slice.reference));
    expect(await provider.credits()).toHaveLength(1);
  });

  test.each([[{}], [{ lateDuplicate: true }], [{ lateDuplicate: true, otherSpelling: true }]])(
    "a refused repeat leads to the original batch, with %j",
    async (quirks) => {
      const provider = await startProvider();
      provider.setQuirks(quirks);
      const rail = railTo(provider);
      const slice = sliceTo(wallets(1));
      await rail.send({ ...slice });
      expect(await rail.send(slice)).toMatchObject({ kind: "accepted" });
      expect(await rail.lookUp(slice)).toMatchObject({ finished: true, results: [{ outcome: "paid" }] });
      expect(await provider.credits()).toHaveLength(1);
    },
  );

  test("an outage is unknown, and so is a provider that has forgotten a slice", async () => {
    const provider = await startProvider();
    const slice = sliceTo(wallets(1));
    await railTo(provider).send(slice);
    provider.script({ kind: "down" });
    expect(await railTo(provider).lookUp(slice)).toMatchObject({ kind: "unknown" });
    expect(await railTo(await startProvider()).lookUp(slice)).toMatchObject({ kind: "unknown" });
    provider.release();
    expect(await railTo(provider).lookUp(slice)).toMatchObject({ finished: true });
  });
});

describe("a refused batch", () => {
  test("is rejected at once if it is over the provider's size cap", async () => {
    const provider = await startProvider();
    provider.setQuirks({ maxBatchSize: 2 });
    const reason = "A batch holds at most 2 transactions (lengthError)";
    expect(await railTo(provider).send(sliceTo(wallets(3)))).toEqual({ kind: "rejected", reason });
  });

  test.each([false, true])("is rejected by its request state or error record, other spelling %s", async (other) => {
    const provider = await startProvider();
    provider.setQuirks({ otherSpelling: other });
    provider.script({ kind: "reject", via: "state" });
    const rail = railTo(provider);
    const slice = sliceTo(wallets(1));
    await rail.send(slice);
    const rejected = { kind: "rejected", reason: expect.stringMatching(/^The batch was refused \(insufficientFunds/i) };
    expect(await rail.lookUp(slice)).toEqual(rejected);
    expect(await rail.lookUp({ ...slice, handle: {} })).toEqual(rejected);
    expect(await provider.credits()).toEqual([]);
  });
});

describe("an unfinished batch", () => {
  test("gives its completions once, and its rejections when the provider has stopped", async () => {
    const provider = await startProvider();
    provider.script({ kind: "delay", postFirst: 3 });
    provider.setQuirks({ noCountHeaders: true }); // It fires once for each page, so it counts downloads.
    const rail = railTo(provider);
    const slice = sliceTo([closed, ...wallets(4)]);
    await rail.send(slice);
    const partial = { finished: false, results: [{ reference: "P-2" }, { reference: "P-3" }] };
    expect(await rail.lookUp(slice)).toMatchObject(partial);
    const pages = provider.report().fired.noCountHeaders;
    expect(await rail.lookUp(slice)).toMatchObject({ finished: false, results: [] });
    expect(provider.report().fired.noCountHeaders).toBe(pages);
    provider.release();
    expect(await rail.lookUp(slice)).toMatchObject({ finished: true, results: { length: 5 } });
  });

  test("stays pending, then is paid, without polling past the limit", async () => {
    const provider = await startProvider();
    provider.setQuirks({ pollLimit: 2 });
    provider.script({ kind: "delay" });
    const rail = railTo(provider);
    const slice = sliceTo(wallets(1));
    await rail.send(slice);
    for (let poll = 0; poll < 4; poll++) {
      expect(await rail.lookUp(slice)).toMatchObject({ kind: "found", finished: false, results: [] });
    }
    provider.release();
    expect(await rail.lookUp(slice)).toMatchObject({ finished: true });
    expect(provider.report().fired).toEqual({ delay: 1 });
  });

  test("is read again while a result is left out", async () => {
    const provider = await startProvider();
    provider.setQuirks({ leaveOutResults: 4 });
    const rail = railTo(provider);
    const slice = sliceTo([...wallets(10), closed]);
    await rail.send(slice);
    expect(await rail.lookUp(slice)).toMatchObject({ finished: false, results: { length: 7 } });
    provider.setQuirks({});
    expect(await rail.lookUp(slice)).toMatchObject({ finished: true, results: { length: 11 } });
  });

  test("is approved only if the settings say so, and only once", async () => {
    const provider = await startProvider();
    provider.setQuirks({ makerChecker: true });
    const slice = sliceTo(wallets(1));
    await railTo(provider).send(slice);
    expect(await railTo(provider).lookUp(slice)).toMatchObject({ finished: false, results: [] });
    const rail = railTo(provider, { makerChecker: true });
    const replies = await Promise.all([rail.lookUp({ ...slice }), rail.lookUp({ ...slice })]);
    expect(replies).toMatchObject([{ finished: true }, { finished: true }]);
    expect(await provider.credits()).toHaveLength(1);
  });
});

describe("signing in", () => {
  test("shares one token between rails, and renews it once when it is refused", async () => {
    const provider = await startProvider();
    const rail = railTo(provider, { tokenUrl: provider.tokenUrl });
    for (const tokensIssued of [1, 2]) {
      const replies = await Promise.all([1, 2, 3].map(() => rail.send(sliceTo(wallets(1)))));
      expect(replies.map((reply) => reply.kind)).toEqual(Array(3).fill("accepted"));
      expect(provider.report().tokensIssued).toBe(tokensIssued);
      provider.expireTokens();
    }
    expect(await provider.credits()).toHaveLength(6);
  });

  test.each(["Basic", "OAuth2"])("a wrong %s password is unknown, and borrows no token", async (scheme) => {
    const provider = await startProvider();
    const tokenUrl = scheme === "OAuth2" ? provider.tokenUrl : undefined;
    await railTo(provider, { tokenUrl }).lookUp(sliceTo(wallets(1)));
    const reply = await railTo(provider, { tokenUrl, password: "wrong" }).send(sliceTo(wallets(1)));
    expect(reply).toEqual({ kind: "unknown", reason: expect.stringContaining("HTTP 401") });
  });
});

describe("settings", () => {
  test("have defaults", () => {
    expect(mobileMoneySettings.parse(minimal)).toMatchObject({
      makerChecker: false,
      timeoutSeconds: 20,
      pageSize: 5000,
    });
  });

  test.each([
    [{ url: "wallet" }],
    [{ url: "ftp://wallet.example" }],
    [{ url: "https://wallet.example/mm?key=1" }],
    [{ tokenUrl: "https://u:p@wallet.example/token" }],
    [{ username: "a:b" }],
    [{ apiKey: "a\nb" }],
    [{ pageSize: 0 }],
    [{ pagesize: 10 }],
  ])("refuse %j", (change) => {
    expect(mobileMoneySettings.safeParse({ ...minimal, ...change }).success).toBe(false);
  });
});
