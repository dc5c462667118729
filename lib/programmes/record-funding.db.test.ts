import { expect, test } from "vitest";
import { pageSize } from "@/lib/core/paging";
import { createWorld, value } from "@/testing/world";
import { getFunding, previewFunding } from "./fundings";
import { holdersOf } from "@/lib/people/queries";
import { getProgramme, listFundings, listProgrammes } from "./queries";
import { recordFunding } from "./record-funding";

const funding = { amount: "250.5", reference: "W-1" };

test("previews a funding without recording it, and then adds exactly that amount", async () => {
  const { treasurer, codes, balances } = await createWorld();
  expect(value(await previewFunding(treasurer, codes.programme, funding))).toEqual({
    amountMinor: 250_50n,
    reference: "W-1",
  });
  expect(await balances()).toMatchObject({ available: 1000_00n });
  const { id, amount } = value(await recordFunding(treasurer, codes.programme, funding));
  expect(amount).toBe("250.50");
  expect(await balances()).toMatchObject({ available: 1250_50n, treasury: -1250_50n });
  const programme = value(await getProgramme(treasurer, codes.programme));
  expect(value(await getFunding(programme, id))).toMatchObject({ amountMinor: 250_50n, recordedBy: treasurer.name });
  expect(await holdersOf("treasurer", programme.organisationId)).toMatchObject([{ name: treasurer.name }]);
});

test("counts a reference once, even when it is sent twice at the same moment", async () => {
  const { treasurer, codes, balances } = await createWorld({ funds: null });
  const results = await Promise.all(
    ["W-1", " w-1 "].map((reference) => recordFunding(treasurer, codes.programme, { ...funding, reference })),
  );
  expect(results.filter(({ ok }) => !ok)).toMatchObject([{ code: "funding_repeated" }]);
  expect(await previewFunding(treasurer, codes.programme, funding)).toMatchObject({ code: "funding_repeated" });
  expect(await balances()).toMatchObject({ available: 250_50n });
});

test("gives a double click the same receipt twice", async () => {
  const { treasurer, codes, balances } = await createWorld({ funds: null });
  const click = () => recordFunding(treasurer, codes.programme, funding, "one-page");
  const [first, second] = await Promise.all([click(), click()]);
  expect(value(second)).toEqual(value(first));
  expect(await balances()).toMatchObject({ available: 250_50n });
});

test("refuses a bad amount with its cause, in the preview too, and changes nothing", async () => {
  const { treasurer, codes, balances } = await createWorld({ funds: null });
  const causes = [
    ["0", "amount_not_positive"],
    ["-5", "amount_not_positive"],
    ["1.005", "amount_too_precise"],
    ["1,500", "amount_unreadable"],
    ["1e6", "amount_unreadable"],
    ["9".repeat(15), "amount_too_large"],
    ["", "required"],
    [12.5, "wrong_type"],
  ];
  for (const [amount, code] of causes) {
    for (const call of [previewFunding, recordFunding]) {
      expect(await call(treasurer, codes.programme, { ...funding, amount })).toMatchObject({
        fields: [{ field: "amount", code }],
      });
    }
  }
  expect(await balances()).toMatchObject({ available: 0n });
});

test("is for the programme's own treasurer, and hidden from another ministry", async () => {
  const [ours, theirs] = [await createWorld({ funds: null }), await createWorld()];
  const { programme } = ours.codes;
  for (const call of [previewFunding, recordFunding]) {
    for (const actor of [ours.admin, ours.auditor, ours.both]) {
      expect(await call(actor, programme, funding)).toMatchObject({ code: "forbidden" });
    }
    for (const actor of [theirs.treasurer, ours.clerk]) {
      expect(await call(actor, programme, funding)).toMatchObject({ code: "programme_not_found" });
    }
  }
  expect(await ours.balances()).toMatchObject({ available: 0n });

  const { id } = value(await recordFunding(ours.treasurer, programme, funding));
  const visible = await listProgrammes(theirs.treasurer);
  expect(visible.map(({ code }) => code)).toEqual([theirs.codes.programme]);
  expect(await getFunding(visible[0], id)).toMatchObject({ code: "not_found" });
});

test("lists fundings a page at a time, newest first", async () => {
  const { treasurer, codes } = await createWorld();
  for (let n = 1; n <= pageSize; n++) {
    value(await recordFunding(treasurer, codes.programme, { amount: "1", reference: `W-${n}` }));
  }
  const programme = value(await getProgramme(treasurer, codes.programme));
  const { items, more } = await listFundings(programme);
  expect([items[0].reference, more]).toEqual([`W-${pageSize}`, true]);
  expect(await listFundings(programme, 2)).toMatchObject({ items: [{ reference: "first" }], more: false });
});
