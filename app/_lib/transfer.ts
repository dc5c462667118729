import type { Upload } from "@/lib/core/files";
import { log } from "@/lib/core/log";
import { flavours, type CsvFlavour, type Download } from "@/lib/core/tables/write-csv";

async function* piecesOf(body: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  // Not cancelled on an early stop: that would close the connection before the refusal is sent.
  const reader = body.getReader();
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) yield piece.value;
}

/** A file sent as the raw request body. `Content-Length` and `Content-Digest` (RFC 9530), if sent, must match it. */
export function uploadOf(request: Request): Upload {
  const length = request.headers.get("content-length");
  const declared = request.headers.get("content-digest");
  // A digest that we cannot check matches nothing: the sender must not think that it was.
  const digest = declared === null ? undefined : (/sha-256=:([^:]*):/i.exec(declared)?.[1] ?? "");
  return {
    body: request.body ? piecesOf(request.body) : [],
    name: new URL(request.url).searchParams.get("fileName") ?? undefined,
    size: length === null ? undefined : Number(length),
    sha256: digest === undefined ? undefined : Buffer.from(digest, "base64").toString("hex"),
  };
}

export function flavourOf(request: Request, otherwise: CsvFlavour): CsvFlavour {
  const asked = new URL(request.url).searchParams.get("for");
  return flavours.find((flavour) => flavour === asked) ?? otherwise;
}

/** Streams at the reader's pace. A fault part-way breaks the connection, so that half a file never looks whole. */
export function downloadResponse({ name, type, body }: Download): Response {
  const pieces = body[Symbol.asyncIterator]();
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const piece = await pieces.next().catch((err: unknown) => {
        log.error({ err }, "A download failed");
        throw new Error("A download failed");
      });
      if (piece.done) controller.close();
      else controller.enqueue(typeof piece.value === "string" ? Buffer.from(piece.value) : piece.value);
    },
    cancel: async () => void (await pieces.return?.()),
  });
  const disposition = `attachment; filename="${name.replace(/[^\w.-]/g, "_")}"`;
  return new Response(stream, {
    headers: { "content-type": type, "content-disposition": disposition, "cache-control": "no-store" },
  });
}
