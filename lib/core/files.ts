import { createHash, randomUUID } from "node:crypto";
import { and, eq, lt } from "drizzle-orm";
import { z } from "zod";
import { db, type Executor } from "@/db/client";
import { fileChunks, files } from "@/db/schema/core";
import { decrypt, encrypt } from "./keys";
import { fail, ok, type Result } from "./result";
import { readSettings } from "./settings";
import { limits } from "./tables/limits";
import type { ByteSource } from "./tables/source";

/** Fixed, so that any byte of a stored file can be reached without reading those before it. */
const chunkBytes = 1024 * 1024;
const dayMs = 24 * 3600 * 1000;

export interface Upload {
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  name?: string;
  /** What the sender says the whole file is. Anything else that arrives is refused. */
  size?: number;
  sha256?: string;
}

export interface StoredFile {
  id: string;
  name: string | null;
  sha256: string;
}

function retentionDays(): number {
  return readSettings(z.object({ ANNONA_FILE_DAYS: z.coerce.number().int().min(1).default(30) })).ANNONA_FILE_DAYS;
}

class SenderStopped extends Error {}

async function* inChunks(body: Upload["body"]): AsyncGenerator<Buffer> {
  let pieces: Uint8Array[] = [];
  let waiting = 0;
  try {
    for await (const piece of body) {
      pieces.push(piece);
      waiting += piece.length;
      if (waiting < chunkBytes) continue;
      let rest = Buffer.concat(pieces);
      for (; rest.length >= chunkBytes; rest = rest.subarray(chunkBytes)) yield rest.subarray(0, chunkBytes);
      [pieces, waiting] = [[rest], rest.length];
    }
  } catch {
    throw new SenderStopped();
  }
  if (waiting > 0) yield Buffer.concat(pieces);
}

async function writeChunks(
  id: string,
  upload: Upload,
  maxBytes: number,
): Promise<Result<{ size: number; sha256: string }>> {
  const hash = createHash("sha256");
  let size = 0;
  try {
    for await (const chunk of inChunks(upload.body)) {
      const number = size / chunkBytes;
      size += chunk.length;
      if (size > maxBytes) return tooLarge(maxBytes);
      hash.update(chunk);
      await db()
        .insert(fileChunks)
        .values({ fileId: id, number, encrypted: encrypt(chunk, `file:${id}:${number}`) });
    }
  } catch (error) {
    if (error instanceof SenderStopped) return fail("file_cut_off");
    throw error;
  }
  const sha256 = hash.digest("hex");
  if ((upload.size ?? size) !== size || (upload.sha256 ?? sha256) !== sha256) return fail("file_cut_off");
  return size === 0 ? fail("file_empty") : ok({ size, sha256 });
}

function tooLarge(maxBytes: number): Result<never> {
  return fail("file_too_large", { limit: `${maxBytes / 1024 / 1024} MB` });
}

/** Streams an upload into the database, encrypted. It is erased within a day unless `keepFile` claims it. */
export async function storeFile(upload: Upload, maxBytes: number = limits.fileBytes): Promise<Result<StoredFile>> {
  if ((upload.size ?? 0) > maxBytes) return tooLarge(maxBytes);
  const id = randomUUID();
  await db()
    .insert(files)
    .values({ id, purgeAt: new Date(Date.now() + dayMs) });
  const written = await writeChunks(id, upload, maxBytes);
  if (!written.ok) {
    await db().delete(files).where(eq(files.id, id));
    return written;
  }
  await db().update(files).set({ size: written.value.size }).where(eq(files.id, id));
  const name =
    upload.name
      ?.replace(/\p{Cc}/gu, "")
      .slice(0, 200)
      .toWellFormed() || null;
  return ok({ id, name, sha256: written.value.sha256 });
}

export async function keepFile(executor: Executor, id: string): Promise<void> {
  await executor
    .update(files)
    .set({ purgeAt: new Date(Date.now() + retentionDays() * dayMs) })
    .where(eq(files.id, id));
}

/** Undefined once the file has been purged. */
export async function openFile(id: string): Promise<ByteSource | undefined> {
  const [file] = await db().select().from(files).where(eq(files.id, id));
  if (!file?.size) return undefined;
  const { size } = file;
  let last: { number: number; bytes: Buffer } | undefined;

  async function chunk(number: number): Promise<Buffer> {
    if (last?.number === number) return last.bytes;
    const [row] = await db()
      .select()
      .from(fileChunks)
      .where(and(eq(fileChunks.fileId, id), eq(fileChunks.number, number)));
    if (!row) throw new Error("A stored file was purged while it was being read");
    last = { number, bytes: decrypt(row.encrypted, `file:${id}:${number}`) };
    return last.bytes;
  }

  return {
    size,
    async *read(start = 0, end = size) {
      for (let at = start; at < Math.min(end, size);) {
        const number = Math.floor(at / chunkBytes);
        const bytes = (await chunk(number)).subarray(at - number * chunkBytes, end - number * chunkBytes);
        at += bytes.length;
        yield bytes;
      }
    },
  };
}

export async function purgeFiles(): Promise<void> {
  await db().delete(files).where(lt(files.purgeAt, new Date()));
}
