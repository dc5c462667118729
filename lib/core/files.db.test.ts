import { createHash } from "node:crypto";
import { eq } from "drizzle-orm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { db } from "@/db/client";
import { fileChunks, files } from "@/db/schema/core";
import { value } from "@/testing/world";
import { keepFile, openFile, purgeFiles, storeFile, type Upload } from "./files";

const chunk = 1024 * 1024;

/** Repeats every 251 bytes, a prime, so that a misplaced chunk shows. */
const bytesOf = (size: number) => Buffer.alloc(size, Buffer.from(Array.from({ length: 251 }, (_, at) => at)));

function* inPieces(bytes: Buffer, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function read(id: string, start?: number, end?: number) {
  const pieces = [];
  for await (const piece of (await openFile(id))!.read(start, end)) pieces.push(piece);
  return Buffer.concat(pieces);
}

test.each([1, chunk - 1, chunk, chunk + 1, 2 * chunk])("gives back a file of %i bytes", async (size) => {
  const bytes = bytesOf(size);
  const sha256 = createHash("sha256").update(bytes).digest("hex");

  for (const pieceSize of [65_537, size]) {
    const { id } = value(await storeFile({ body: inPieces(bytes, pieceSize), size, sha256 }));
    expect((await read(id)).equals(bytes)).toBe(true);
  }
});

test("reads any range, across chunks and past the end", async () => {
  const bytes = bytesOf(2 * chunk + 1);
  const { id } = value(await storeFile({ body: [bytes] }));
  const nearAnEdge = fc
    .tuple(fc.nat(2), fc.integer({ min: -2, max: 3 }))
    .map(([edge, by]) => Math.max(0, edge * chunk + by));

  await fc.assert(
    fc.asyncProperty(nearAnEdge, nearAnEdge, async (start, end) =>
      (await read(id, start, end)).equals(bytes.subarray(start, end)),
    ),
    { seed: 1, numRuns: 40 },
  );
});

function* hangingUp() {
  yield bytesOf(chunk + 1);
  throw new Error("aborted");
}

test.each<[string, string, Upload]>([
  ["whose sender hangs up", "file_cut_off", { body: hangingUp() }],
  ["shorter than promised", "file_cut_off", { body: [bytesOf(9)], size: 10 }],
  ["with another digest", "file_cut_off", { body: [bytesOf(9)], sha256: "0".repeat(64) }],
  ["that is empty", "file_empty", { body: [] }],
  ["one byte over the limit", "file_too_large", { body: [bytesOf(2 * chunk + 1)] }],
])("keeps nothing of an upload %s", async (_, code, upload) => {
  const counts = () => Promise.all([db().$count(files), db().$count(fileChunks)]);
  const before = await counts();

  expect(await storeFile(upload, 2 * chunk)).toMatchObject({ code });
  expect(await counts()).toEqual(before);
});

test("stores no account in the clear, and purges a file whose time is up", async () => {
  const store = async () => value(await storeFile({ body: [Buffer.from("A,0710000001")] })).id;
  const [kept, expired] = [await store(), await store()];
  const [{ encrypted }] = await db().select().from(fileChunks).where(eq(fileChunks.fileId, kept));
  expect(encrypted.includes("0710000001")).toBe(false);

  await db()
    .update(files)
    .set({ purgeAt: new Date(0) });
  await keepFile(db(), kept);
  await purgeFiles();

  expect(await openFile(expired)).toBeUndefined();
  expect(String(await read(kept))).toBe("A,0710000001");
});
