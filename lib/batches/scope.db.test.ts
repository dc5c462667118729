import { expect, test } from "vitest";
import { listOpenExceptions } from "@/lib/core/exceptions";
import { getProgramme, listProgrammes } from "@/lib/programmes/queries";
import { recordFunding } from "@/lib/programmes/record-funding";
import { auditOf, codeOf, reportAtDesk } from "@/testing/records";
import { createWorld, file } from "@/testing/world";
import { cancelBatch } from "./cancel-batch";
import { exportPayments } from "./payments";
import { getBatch, listBatches } from "./queries";
import { recheckBatch } from "./recheck-batch";
import { retryBatch } from "./retry-batch";
import { replaceBatchFile, uploadBatch } from "./upload-batch";

test("shows one ministry's staff nothing of another's, and lets them change nothing", async () => {
  const [ours, theirs] = [await createWorld(), await createWorld()];
  await ours.register(["A,POST,00451208", "B,POST,00451209"]);
  const disputed = await ours.start(["B,5"]);
  await reportAtDesk(ours, disputed, { 2: "paid" });
  await reportAtDesk(ours, disputed, { 2: "failed" });
  const batch = await ours.upload(["A,40"]);
  const { reference } = batch;
  const { programme } = ours.codes;
  const rows = file("payee_id,amount", "A,400");

  for (const stranger of [theirs.both, theirs.treasurer, theirs.clerk, ours.clerk]) {
    const onBatch = await Promise.all([
      getBatch(stranger, reference),
      exportPayments(stranger, reference, "plain"),
      ours.approve(batch, stranger),
      cancelBatch(stranger, reference),
      recheckBatch(stranger, reference),
      retryBatch(stranger, reference),
      replaceBatchFile(stranger, reference, rows),
    ]);
    const onProgramme = await Promise.all([
      getProgramme(stranger, programme),
      uploadBatch(stranger, { programme }, rows),
      recordFunding(stranger, programme, { amount: "1", reference: "second" }),
    ]);
    expect(new Set(onBatch.map(codeOf))).toEqual(new Set(["batch_not_found"]));
    expect(new Set(onProgramme.map(codeOf))).toEqual(new Set(["programme_not_found"]));
    expect((await listBatches(stranger)).items).toEqual([]);
    expect((await listBatches(stranger, { programme })).items).toEqual([]);
    expect((await listOpenExceptions(stranger)).items).toEqual([]);
    expect((await listProgrammes(stranger)).map(({ code }) => code)).not.toContain(programme);
  }

  expect(await ours.batch(reference)).toEqual(batch);
  expect((await listBatches(ours.payer)).items).toHaveLength(2);
  expect((await listOpenExceptions(ours.payer)).items).toHaveLength(1);
  expect(await theirs.problems(await theirs.upload(["A,40"]))).toMatchObject([{ code: "payee_unknown" }]);
});

test("audits refusals, with who asked and from where", async () => {
  const [ours, theirs] = [await createWorld(), await createWorld()];
  await ours.register(["A,POST,00451208"]);
  const batch = await ours.upload(["A,40"], { actor: ours.both });
  const origin = { via: "api", address: "192.0.2.7", requestId: "request-1" } as const;
  const stranger = { ...theirs.payer, origin };

  await getBatch(stranger, batch.reference);
  await exportPayments(stranger, batch.reference, "plain");
  await ours.approve(batch, ours.both);

  const byStranger = { actor: stranger.key, actorName: stranger.name, ...origin, outcome: "batch_not_found" };
  expect((await auditOf(batch)).filter(({ outcome }) => outcome !== "ok")).toMatchObject([
    { action: "access.read", ...byStranger },
    { action: "batch.export", ...byStranger },
    { action: "batch.approve", actor: ours.both.key, address: "127.0.0.1", outcome: "batch_own_approval" },
  ]);
});
