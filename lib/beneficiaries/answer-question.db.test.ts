import { expect, test } from "vitest";
import { createWorld, until, value } from "@/testing/world";
import { answerImportQuestion, openImportQuestion } from "./answer-question";
import { getImport } from "./import-queries";

const header = "Alpha,provider,Gamma";
const answer = { columns: { payee_id: "Alpha", provider: "provider", account: "Gamma" } };

test("imports the stored file once it is answered, as the uploader's work, and remembers", async () => {
  const world = await createWorld();
  const upload = await world.register(["A,POST,00451208"], world.both, header);
  expect(await openImportQuestion(world.both, upload)).toMatchObject({ kind: "columns" });
  const answers = await Promise.all([1, 2].map(() => answerImportQuestion(world.both, upload.reference, answer)));
  expect(answers.map((result) => (result.ok ? "taken" : result.code)).sort()).toEqual(["question_closed", "taken"]);

  const read = async () => value(await getImport(world.payer, upload.reference));
  await until(async () => (await read()).status !== "checking");
  expect(await read()).toMatchObject({ status: "done", added: 1, problemCount: 0 });
  expect(await world.problems(upload)).toEqual([]);
  expect(await world.approve(await world.upload(["A,10"]), world.both)).toMatchObject({ code: "batch_own_accounts" });
  expect(await world.register(["B,POST,00451209"], world.payer, header)).toMatchObject({ status: "done", added: 1 });
});

test("lets nobody but the uploader see the preview or answer", async () => {
  const world = await createWorld();
  const { payer: stranger } = await createWorld();
  const upload = await world.register(["A,POST,00451208"], world.payer, header);
  const others = [
    [world.both, "import_not_yours"],
    [world.approver, "forbidden"],
    [stranger, "import_not_found"],
  ] as const;
  for (const [actor, code] of others) {
    expect(await openImportQuestion(actor, upload)).toBeUndefined();
    expect(await answerImportQuestion(actor, upload.reference, answer)).toMatchObject({ code });
  }
  expect(value(await getImport(world.payer, upload.reference))).toEqual(upload);
});
