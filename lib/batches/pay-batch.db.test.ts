import { expect, test } from "vitest";
import { recordTypedOutcomes } from "@/lib/desk/record-results";
import { takeSlice } from "@/lib/desk/take-slice";
import { createWorld, textOf, value } from "@/testing/world";
import { exportPayments } from "./payments";
import { retryBatch } from "./retry-batch";

test("pays a batch over both rails, and accounts for every unit", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001", "B,MOMO,0710000999", "C,POST,00451208"]);
  const { reference } = await world.start(["A,40.00", "B,55.5", "C,4.50"]);
  await world.batchWhen(reference, ({ paidCount, failedCount }) => paidCount + failedCount === 2);
  expect(await world.balances()).toMatchObject({ available: 955_50n, held: 4_50n, paid: 40_00n });

  value(await takeSlice(world.clerk, `${reference}-S2`));
  value(
    await recordTypedOutcomes(world.clerk, `${reference}-S2`, {
      outcomes: [{ reference: `${reference}-4`, status: "paid", providerReference: "R1" }],
    }),
  );

  expect(await world.finished(reference)).toMatchObject({ state: "completed", paidMinor: 44_50n, failedMinor: 55_50n });
  expect(await world.balances()).toMatchObject({ available: 955_50n, held: 0n, paid: 44_50n });
  const credits = await world.provider.credits();
  expect(credits).toMatchObject([{ reference: `${reference}-2`, account: "+254710000001", amount: "40.00" }]);
  expect((await textOf(value(await exportPayments(world.payer, reference, "plain")).body)).split("\n")).toEqual([
    "row,instruction_id,payee_id,amount,currency,status,iso_status,reason,reference,provider_reference",
    `2,,A,40.00,KES,paid,ACSC,,${reference}-2,${credits[0].transactionReference}`,
    expect.stringContaining(`3,,B,55.50,KES,failed,RJCT,Wallet closed,${reference}-3,`),
    `4,,C,4.50,KES,paid,ACSC,,${reference}-4,R1`,
    "",
  ]);

  await world.register(["B,MOMO,0710000002"]);
  const retry = await world.checked(value(await retryBatch(world.payer, reference)).id);
  value(await world.approve(retry));
  expect(await world.finished(retry.reference)).toMatchObject({ count: 1, paidMinor: 55_50n });
});
