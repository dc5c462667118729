import { expect, test } from "vitest";
import { codeOf, credited, race } from "@/testing/records";
import { createWorld, file, value } from "@/testing/world";
import { cancelBatch } from "./cancel-batch";
import { recheckBatch } from "./recheck-batch";
import { uploadBatch } from "./upload-batch";

test("pays 95.00 in all when the same file is uploaded twice, and points to the first", async () => {
  const world = await createWorld();
  await world.register(["B-001,MOMO,0710000001", "B-002,MOMO,0710000002"]);
  const rows = ["B-001,40.00", "B-002,55.00"];
  const first = await world.start(rows);
  await world.finished(first.reference);

  const second = await world.upload(rows);

  expect(await world.problems(second)).toMatchObject([
    { row: 2, code: "payee_already_paid", params: { payment: `${first.reference}-2` } },
    { row: 3, code: "payee_already_paid", params: { payment: `${first.reference}-3` } },
  ]);
  expect(codeOf(await world.approve({ ...second, digest: first.digest }))).toBe("batch_wrong_state");
  expect(await credited(world)).toEqual(["+254710000001 40.00", "+254710000002 55.00"]);
});

test("leaves one of two racing uploads for a payee approvable, and the other names its payment", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);

  // Each check has found the payee free by the time it waits to write.
  const batches = await race(
    "lock table payments in share mode",
    () => world.upload(["A,40"]),
    () => world.upload(["A,55"]),
  );

  const [winner, loser] = batches.sort((a, b) => a.state.localeCompare(b.state));
  expect([winner.state, loser.state]).toEqual(["awaiting_approval", "needs_fixing"]);
  expect(await world.problems(loser)).toMatchObject([
    { code: "payee_already_paid", params: { payment: `${winner.reference}-2` } },
  ]);
});

test("makes one batch of an upload that is repeated under its request key", async () => {
  const world = await createWorld();
  const send = (row: string) =>
    uploadBatch(world.payer, { programme: world.codes.programme }, file("payee_id,amount", row), "key");

  const [first, second] = await Promise.all([send("A,40"), send("A,40")]);

  expect(value(second)).toEqual(value(first));
  expect(codeOf(await send("A,41"))).toBe("request_key_reused");
});

test("takes an instruction id once in a cycle, until its batch is cancelled", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451201", "B,POST,00451202", "C,POST,00451203"]);
  const header = "payee_id,amount,instruction_id";
  const first = await world.upload(["A,1,I-1"], { header });
  const [reused, repeated, nextCycle] = await Promise.all([
    world.upload(["B,1,I-1"], { header }),
    world.upload(["B,1,I-2", "C,1,I-2"], { header }),
    world.upload(["B,1,I-1"], { header, cycle: "2027-02" }),
  ]);

  expect(await world.problems(reused)).toMatchObject([
    { row: 2, column: "instruction_id", code: "instruction_used", params: { payment: `${first.reference}-2` } },
  ]);
  expect(await world.problems(repeated)).toMatchObject([
    { row: 3, code: "instruction_repeated", params: { firstRow: 2 } },
  ]);
  expect(nextCycle.state).toBe("awaiting_approval");

  value(await cancelBatch(world.payer, first.reference));
  value(await recheckBatch(world.payer, reused.reference));
  expect(await world.checked(reused.reference)).toMatchObject({ state: "awaiting_approval", problemCount: 0 });
});

test("names each row that cannot be paid, and leaves none out silently", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001", "B,,", "D,POST,00451208"]);

  const batch = await world.upload(["A,1", "B,1", "C,1", "D,10.0051", "A,2"]);

  expect(batch).toMatchObject({ state: "needs_fixing", count: 0, digest: null });
  expect(await world.problems(batch)).toMatchObject([
    { row: 3, column: "payee_id", code: "payee_no_account" },
    { row: 4, column: "payee_id", code: "payee_unknown" },
    { row: 5, column: "amount", code: "amount_too_precise" },
    { row: 6, column: "payee_id", code: "payee_repeated" },
  ]);
});
