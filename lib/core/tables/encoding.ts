import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { unreadable } from "./problem";
import type { ByteSource } from "./source";

/** Small, so that the rows of one piece are gone before the garbage collector has to move them. */
const pieceBytes = 32 * 1024;

const marks = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;

async function* inPieces(source: ByteSource, end?: number): AsyncGenerator<Buffer> {
  for await (const chunk of source.read(0, end)) {
    for (let at = 0; at < chunk.length; at += pieceBytes) yield chunk.subarray(at, at + pieceBytes);
  }
}

export async function firstBytes(source: ByteSource): Promise<Buffer> {
  const pieces: Buffer[] = [];
  for await (const piece of inPieces(source, Math.min(source.size, 4096))) pieces.push(piece);
  return Buffer.concat(pieces);
}

export function isEncoding(name: string): boolean {
  // iconv-lite also lists ways to write bytes as text, and the names of its own parts.
  return iconv.encodingExists(name) && !/^(base64|hex|binary|constructor|_.*)$/i.test(name.replace(/[^\w]/g, ""));
}

export function decode(bytes: Buffer, encoding: string): string {
  return iconv.decode(bytes, encoding);
}

/** The file's text, without its byte-order mark or its first `skip` characters. Invalid bytes become U+FFFD. */
export async function* decoded(source: ByteSource, encoding: string, skip = 0): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  let left = skip;
  for await (const piece of inPieces(source)) {
    const text = decoder.write(piece);
    yield text.slice(left);
    left = Math.max(0, left - text.length);
  }
  // The decoder drops half a UTF-16 character in silence, and it may have been an amount's last digit.
  yield /^utf-?16/i.test(encoding) && source.size % 2 === 1 ? "\uFFFD" : (decoder.end() ?? "");
}

/** The encoding that a file shows by its mark, or by the zero that UTF-16 puts beside every digit and delimiter. */
export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 4);
  const marked = marks.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  let [even, odd] = [0, 0];
  head.forEach((byte, at) => byte === 0 && (at % 2 === 0 ? even++ : odd++));
  if (Math.max(even, odd) < Math.max(4, head.length / 20) || Math.min(even, odd) * 8 > Math.max(even, odd)) {
    return undefined;
  }
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Refuses what is not a table in text, naming what it is where that helps. */
export function refuseOtherKinds(head: Buffer, encoding: string | undefined): void {
  const text = decode(head, encoding ?? "latin1");
  const controls = text.match(/[^\P{Cc}\t\n\r\x80-\x9F]/gu)?.length ?? 0;
  const kinds = {
    xls: head.toString("hex", 0, 4) === "d0cf11e0",
    pdf: text.startsWith("%PDF-"),
    markup: /^\s*<(\?xml|!doctype|html|table|meta|head)/i.test(text),
    other: text.startsWith("{\\rtf") || controls > Math.max(2, text.length / 50),
  };
  const kind = Object.entries(kinds).find(([, found]) => found)?.[0];
  if (kind) throw unreadable(0, "file_wrong_kind", { kind });
}

/** Where the last character starts, if it may go on in the next piece. */
function wholeCharacters(bytes: Buffer): number {
  const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
  return lead === -1 ? bytes.length : Math.max(0, bytes.length - 3) + lead;
}

/** Whether the file is UTF-8. One with more sound characters than broken ones is, and its damaged cells are faults. */
export async function isUtf8File(source: ByteSource): Promise<boolean> {
  let rest: Buffer = Buffer.alloc(0);
  let seenSound = false;
  const mostlySound = (bytes: Buffer): boolean => {
    const others = bytes.toString().match(/\P{ASCII}/gu) ?? [];
    return seenSound || others.filter((character) => character === "\uFFFD").length * 2 <= others.length;
  };
  for await (const piece of inPieces(source)) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, piece]) : piece;
    const whole = bytes.subarray(0, wholeCharacters(bytes));
    rest = bytes.subarray(whole.length);
    if (isAscii(whole)) continue;
    if (!isUtf8(whole)) return mostlySound(whole);
    seenSound = true;
  }
  return isUtf8(rest) || mostlySound(rest);
}
