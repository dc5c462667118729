import { expect, test } from "vitest";
import { forgetReading, listRememberedAnswers } from "@/lib/programmes/forget-reading";
import { createWorld, file, value } from "@/testing/world";
import { answerResultQuestion, applyResultFile, previewResultFile, uploadResultFile } from "./result-files";
import { takeSlice } from "./take-slice";

async function asked() {
  const world = await createWorld({ funds: "10000" });
  const { clerk } = world;
  await world.register(["A,POST,00451208"]);
  const batch = await world.start(["A,7000"]);
  const list = `${batch.reference}-S1`;
  value(await takeSlice(clerk, list));
  const results = () => file("reference,status,amount", `${batch.reference}-2,paid,7.000`);
  return {
    world,
    batch,
    list,
    upload: async () => value(await uploadResultFile(clerk, list, results())).id,
    preview: async (ticket: string) => value(await previewResultFile(clerk, list, ticket)),
    answer: async (ticket: string, decimal: string) =>
      value(await answerResultQuestion(clerk, list, { ticket, reading: { decimal } })).id,
    apply: (ticket: string) => applyResultFile(clerk, list, ticket),
  };
}

test("records nothing from an ambiguous file until its own clerk has answered", async () => {
  const { world, list, upload, preview, answer, apply } = await asked();
  const ticket = await upload();
  expect((await preview(ticket)).question).toMatchObject({ kind: "decimal" });
  expect(await answerResultQuestion(world.payer, list, { ticket, reading: { decimal: "comma" } })).toMatchObject({
    code: "slice_not_found",
  });
  const answered = await answer(ticket, "comma");
  expect(await apply(ticket)).toMatchObject({ code: "results_have_problems" });
  expect(value(await apply(answered))).toMatchObject({ paid: 1, exceptions: 0 });
});

test("applies what was previewed, whatever is remembered or forgotten in between", async () => {
  const { world, batch, upload, preview, answer, apply } = await asked();
  await answer(await upload(), "comma");
  const ticket = await upload();
  const { rows, unansweredTicket } = await preview(ticket);
  expect(rows).toMatchObject([{ effect: "paid", amountMinor: 700_000n }]);

  await answer(unansweredTicket, "point");
  const remembered = await listRememberedAnswers(batch.programme);
  expect(remembered).toMatchObject([{ provider: world.setup.providers[0].name, reading: { decimal: "point" } }]);
  expect((await preview(ticket)).rows).toEqual(rows);
  value(await forgetReading(world.payer, world.codes.programme, { kind: remembered[0].kind, part: "decimal" }));
  expect(value(await apply(ticket))).toMatchObject({ paid: 1, exceptions: 0 });
});

test("refuses a ticket that has another ticket's answers put into it", async () => {
  const { upload, answer, apply } = await asked();
  const ticket = await upload();
  const [body] = (await answer(ticket, "comma")).split(".");
  expect(await apply(`${body}.${ticket.split(".")[1]}`)).toMatchObject({ code: "not_found" });
});
