import { pipeline, Readable } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import { fromRandomAccessReaderPromise, RandomAccessReader, type Entry } from "yauzl";
import { limits } from "../limits";
import { UnreadableFile } from "../problem";
import type { ByteSource } from "../source";
import { damaged, refusal } from "./refusal";

const pieceBytes = 64 * 1024;
const maxParts = 10_000;
/** Real sheets shrink some 5 to 50 times. Beyond this, a small upload could keep a worker busy for minutes. */
const maxRatio = 200;
const harmlessBytes = 16 * 1024 * 1024;

export interface Archive {
  has(path: string): boolean;
  /** A part's unzipped bytes. Its checksum is known only at the end, so the last step may still throw. */
  read(path: string): AsyncGenerator<Buffer>;
}

/** Carries a fault of our own storage through the zip code, so that the file is not blamed for it. */
class SourceFailed extends Error {}

function blame(error: unknown): unknown {
  if (error instanceof SourceFailed) return error.cause;
  return error instanceof UnreadableFile ? error : damaged();
}

async function* range(source: ByteSource, start: number, length: number): AsyncGenerator<Buffer> {
  if (start < 0 || start + length > source.size) throw damaged();
  if (length === 0) return;
  try {
    for await (const bytes of source.read(start, start + length)) {
      for (let at = 0; at < bytes.length; at += pieceBytes) yield bytes.subarray(at, at + pieceBytes);
    }
  } catch (cause) {
    throw new SourceFailed("The file's bytes could not be fetched", { cause });
  }
}

class DirectoryReader extends RandomAccessReader {
  constructor(private readonly source: ByteSource) {
    super();
  }

  override read(into: Buffer, offset: number, length: number, start: number, done: (err: Error | null) => void): void {
    const copy = async (): Promise<void> => {
      for await (const piece of range(this.source, start, length)) offset += piece.copy(into, offset);
    };
    copy().then(() => done(null), done);
  }
}

async function* unzip(stored: AsyncIterable<Buffer>, entry: Entry): AsyncGenerator<Buffer> {
  // A fault anywhere in the pipeline also reaches the loop below, so its callback has nothing to do.
  const pieces: AsyncIterable<Buffer> =
    entry.compressionMethod === 0
      ? stored
      : pipeline(Readable.from(stored, { objectMode: false }), createInflateRaw({ chunkSize: pieceBytes }), () => {});
  let size = 0;
  let checksum = 0;
  for await (const piece of pieces) {
    size += piece.length;
    if (size > entry.uncompressedSize) throw damaged();
    checksum = crc32(piece, checksum);
    yield piece;
  }
  // yauzl checks no checksum, and one changed bit can be another amount.
  if (size !== entry.uncompressedSize || checksum !== entry.crc32) throw damaged();
}

async function listParts(source: ByteSource): Promise<Archive> {
  const zip = await fromRandomAccessReaderPromise(new DirectoryReader(source), source.size, { autoClose: false });
  if (zip.entryCount > maxParts) throw refusal("workbook_other_format");
  const parts = new Map<string, Entry>();
  let unzipped = 0;
  for await (const entry of zip.eachEntry()) {
    if (entry.isEncrypted()) throw refusal("workbook_locked");
    const path = entry.fileName.toLowerCase();
    // With two parts of one name, the payer's spreadsheet might show one while we pay the other.
    if (parts.has(path)) throw damaged();
    parts.set(path, entry);
    unzipped += entry.uncompressedSize;
  }
  const allowed = Math.min(limits.unzippedBytes, Math.max(harmlessBytes, source.size * maxRatio));
  if (unzipped > allowed) throw refusal("workbook_too_large");

  return {
    has: (path) => parts.has(path.toLowerCase()),
    async *read(path) {
      const entry = parts.get(path.toLowerCase());
      if (!entry?.canDecodeFileData()) throw damaged();
      try {
        const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
        yield* unzip(range(source, fileDataStart, entry.compressedSize), entry);
      } catch (error) {
        throw blame(error);
      }
    },
  };
}

/** Reads a zip file's directory. It holds nothing open, so there is nothing to close. */
export function openArchive(source: ByteSource): Promise<Archive> {
  return listParts(source).catch((error: unknown) => Promise.reject(blame(error)));
}
