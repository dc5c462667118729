import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { db } from "@/db/client";
import { batches, batchStates } from "@/db/schema/batches";
import { createWorld, file } from "@/testing/world";
import { cancelBatch } from "./cancel-batch";
import { recheckBatch } from "./recheck-batch";
import { retryBatch } from "./retry-batch";
import { changeBatchOptions } from "./batch-options";
import { leaveOutFaultyRows } from "./leave-out";
import { pauseBatch, resumeBatch } from "./running";
import { sendBatchBack } from "./send-back";
import { batchMoves, type BatchEvent } from "./states";
import { replaceBatchFile } from "./upload-batch";

test("refuses every move that is missing from the state table, and changes nothing", async () => {
  const world = await createWorld();
  await world.register(["A,POST,00451208"]);
  const batch = await world.upload(["A,40"]);
  const { reference } = batch;
  const acts: [BatchEvent, () => Promise<unknown>][] = [
    ["approve", () => world.approve(batch)],
    ["cancel", () => cancelBatch(world.payer, reference)],
    ["pause", () => pauseBatch(world.payer, reference)],
    ["resume", () => resumeBatch(world.payer, reference)],
    ["sendBack", () => sendBatchBack(world.approver, reference, { reason: "No" })],
    ["leaveOut", () => leaveOutFaultyRows(world.payer, reference, { rows: 1 })],
    ["recheck", () => changeBatchOptions(world.payer, reference, { priority: "urgent" })],
    ["retry", () => retryBatch(world.payer, reference)],
    ["recheck", () => recheckBatch(world.payer, reference)],
    ["recheck", () => replaceBatchFile(world.payer, reference, file("payee_id,amount", "A,41"))],
  ];

  for (const state of batchStates) {
    await db().update(batches).set({ state }).where(eq(batches.id, batch.id));
    for (const [event, act] of acts.filter(([event]) => !batchMoves[state][event])) {
      expect(await act(), `${event} when ${state}`).toMatchObject({ code: "batch_wrong_state", params: { state } });
    }
    expect(await world.batch(reference)).toEqual({ ...batch, state });
  }
  expect(await world.balances()).toMatchObject({ available: 1000_00n, held: 0n });
});
