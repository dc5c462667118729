import { expect, test } from "vitest";
import { historyOf } from "@/lib/core/audit/queries";
import { forgetReading, listRememberedAnswers } from "@/lib/programmes/forget-reading";
import { createWorld, file, value } from "@/testing/world";
import { answerQuestion, openQuestion } from "./answer-question";
import { batchSubject, type Batch } from "./find-batch";
import { replaceBatchFile } from "./upload-batch";

const comma = { decimal: "comma" };

async function asked() {
  const world = await createWorld({ funds: "100000" });
  await world.register(["A,POST,00451208"]);
  const batch = await world.upload(["A,7.000"]);
  async function answer({ reference, revision }: Batch, reading: object, actor = world.payer) {
    value(await answerQuestion(actor, reference, { revision, reading }));
    return world.checked(reference);
  }
  return { world, batch, answer, next: (row: string, cycle = "2027-02") => world.upload([row], { cycle }) };
}

test("reads the file as answered, and bars whoever answered from approving it", async () => {
  const { world, batch, answer } = await asked();
  expect(await openQuestion(world.payer, batch)).toMatchObject({ kind: "decimal" });
  const answered = await answer(batch, comma, world.both);
  expect(answered).toMatchObject({ state: "awaiting_approval", totalMinor: 700_000n });
  expect(await world.approve(answered, world.both)).toMatchObject({ code: "batch_own_approval" });
});

test("shows and takes the question only from the programme's payers", async () => {
  const { world, batch } = await asked();
  const { payer: stranger } = await createWorld();
  const input = { revision: batch.revision, reading: comma };
  for (const actor of [world.approver, world.auditor, stranger]) {
    expect(await openQuestion(actor, batch)).toBeUndefined();
    expect(await answerQuestion(actor, batch.reference, input)).toMatchObject({
      code: actor === stranger ? "batch_not_found" : "forbidden",
    });
  }
  expect(await listRememberedAnswers(batch.programme)).toEqual([]);
});

test("takes an answer once, however often it is sent", async () => {
  const { world, batch } = await asked();
  const send = (key: string) =>
    answerQuestion(world.payer, batch.reference, { revision: batch.revision, reading: comma }, key);
  (await Promise.all([send("first"), send("first")])).forEach(value);
  expect(await send("second")).toMatchObject({ code: "batch_changed" });
  const history = await historyOf(batchSubject(batch.reference));
  expect(history.filter(({ action }) => action === "batch.answer")).toMatchObject([{ change: JSON.stringify(comma) }]);
});

test("does not take an answer about one file for the file that replaced it", async () => {
  const { world, batch } = await asked();
  const { reference, revision } = batch;
  value(await replaceBatchFile(world.both, reference, file("payee_id,amount", "A,9.000")));
  await world.checked(reference);
  expect(await answerQuestion(world.payer, reference, { revision, reading: comma })).toMatchObject({
    code: "batch_changed",
  });
});

test("uses an answer for later files that leave the same thing open, until a payer forgets it", async () => {
  const { world, batch, answer, next } = await asked();
  await answer(batch, comma);
  expect(await next("A,8.000")).toMatchObject({ totalMinor: 800_000n });
  expect(await next("A,8.50", "2027-03")).toMatchObject({ totalMinor: 850n });

  const { programme } = world.codes;
  const which = { kind: "batch", part: "decimal" };
  expect(await forgetReading(world.approver, programme, which)).toMatchObject({ code: "forbidden" });
  expect(await listRememberedAnswers(batch.programme)).toMatchObject([{ ...which, reading: comma }]);
  value(await forgetReading(world.payer, programme, which));
  expect(await historyOf({ kind: "programme", reference: programme })).toContainEqual(
    expect.objectContaining({ action: "programme.forget", change: JSON.stringify({ files: "batch", ...comma }) }),
  );
  expect(await world.problems(await next("A,8.000", "2027-04"))).toMatchObject([{ code: "ambiguous_decimal" }]);
});

test("still asks about a waiting batch after another has been answered", async () => {
  const { batch, answer, next } = await asked();
  const waiting = await next("A,8.000");
  await answer(batch, { decimal: "point" });
  expect(await answer(waiting, comma)).toMatchObject({ totalMinor: 800_000n });
});

test("asks a file's questions in turn, and keeps each answer", async () => {
  const { world, answer } = await asked();
  const batch = await world.upload(["A,7.000"], { header: "Alpha,Beta", cycle: "2027-02" });
  const columns = { payee_id: "Alpha", amount: "Beta" };
  const answered = await answer(await answer(batch, { columns }), comma);
  expect(answered).toMatchObject({ totalMinor: 700_000n, reading: { columns, ...comma } });
});
