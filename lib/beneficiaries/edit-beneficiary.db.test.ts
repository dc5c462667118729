import { expect, test } from "vitest";
import { createWorld, value } from "@/testing/world";
import { addBeneficiary, editBeneficiary } from "./edit-beneficiary";
import { getBeneficiary } from "./queries";

async function withOne() {
  const world = await createWorld();
  const { id } = value(
    await addBeneficiary(world.payer, { payeeId: "A", provider: world.codes.post, account: "00451208" }),
  );
  const edit = (input: object, actor = world.payer) => editBeneficiary(actor, id, input);
  return { world, edit, read: async () => value(await getBeneficiary(world.payer, id)) };
}

test("refuses an edit made from a version that has been replaced", async () => {
  const { world, edit, read } = await withOne();
  value(await edit({ version: 1, account: "00459999" }));
  expect(await edit({ version: 1, name: "Late" }, world.both)).toMatchObject({ code: "beneficiary_changed" });
  expect(await read()).toMatchObject({ version: 2, name: null, accountEnding: "9999" });
});

test("lets one of two edits made at once win", async () => {
  const { edit, read } = await withOne();
  const names = ["One", "Two"];
  const results = await Promise.all(names.map((name) => edit({ version: 1, name })));
  expect(results.filter(({ ok }) => !ok)).toMatchObject([{ code: "beneficiary_changed" }]);
  expect(await read()).toMatchObject({ version: 2, name: names[results.findIndex(({ ok }) => ok)] });
});

test("makes no new version for an edit that changes nothing", async () => {
  const { edit } = await withOne();
  expect(value(await edit({ version: 1, account: "0045 1208", name: null }))).toMatchObject({ version: 1 });
});

test("asks for the account when the provider changes, and checks it for that provider", async () => {
  const { world, edit, read } = await withOne();
  const move = { version: 1, provider: world.codes.momo };
  expect(await edit(move)).toMatchObject({ fields: [{ field: "account", code: "account_needed" }] });
  expect(await edit({ ...move, account: "00451208" })).toMatchObject({ fields: [{ code: "account_bad_phone" }] });
  value(await edit({ ...move, account: "0710000001" }));
  expect(await read()).toMatchObject({ version: 2, provider: { code: world.codes.momo }, accountEnding: "0001" });
});

test("keeps a deactivated payee out of batches until they are reactivated", async () => {
  const { world, edit } = await withOne();
  value(await edit({ version: 1, active: false }));
  expect(await world.problems(await world.upload(["A,10"]))).toMatchObject([{ code: "payee_inactive" }]);
  value(await edit({ version: 2, active: true }));
  expect(await world.upload(["A,10"], { cycle: "2027-02" })).toMatchObject({ state: "awaiting_approval" });
});

test("refuses to add a payee id twice, or one that a spreadsheet has shortened", async () => {
  const { world } = await withOne();
  expect(await addBeneficiary(world.payer, { payeeId: "A" })).toMatchObject({ code: "beneficiary_exists" });
  expect(await addBeneficiary(world.payer, { payeeId: "1.2E+11" })).toMatchObject({
    fields: [{ field: "payeeId", code: "spreadsheet_exponent" }],
  });
});

test("lets only a payer change a beneficiary", async () => {
  const { world, edit } = await withOne();
  for (const actor of [world.approver, world.treasurer, world.auditor, world.admin]) {
    expect(await edit({ version: 1, name: "X" }, actor)).toMatchObject({ code: "forbidden" });
    expect(await addBeneficiary(actor, { payeeId: "B" })).toMatchObject({ code: "forbidden" });
  }
});
