import { SaxesParser } from "saxes";
import { damaged } from "./refusal";

const maxDepth = 64;
/** The longest tag or text. A spreadsheet's longest cell, escaped throughout, is a quarter of this. */
export const maxTokenLength = 1024 * 1024;

export type Attributes = Record<string, string | undefined>;

/** Element names come without their prefix, so that ordinary and strict OOXML read alike. */
export interface XmlHandler {
  open(name: string, attributes: Attributes, parent: string): void;
  text?(text: string, element: string, parent: string): void;
  close?(name: string): void;
}

async function* decode(pieces: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  function next(piece?: Buffer): string {
    const first = piece?.[0];
    decoder ??= new TextDecoder(first === 0xff ? "utf-16le" : first === 0xfe ? "utf-16be" : "utf-8", { fatal: true });
    try {
      return decoder.decode(piece, { stream: piece !== undefined });
    } catch {
      throw damaged();
    }
  }
  for await (const piece of pieces) yield next(piece);
  yield next();
}

/** Feeds a document to `handler`. After each piece, it yields whatever the handler has put in `gathered`. */
export async function* scanXml<T>(
  pieces: AsyncIterable<Buffer>,
  handler: XmlHandler,
  gathered: T[],
): AsyncGenerator<T[]> {
  const parser = new SaxesParser({ position: false, xmlns: false } as const);
  const path: string[] = [];
  let sinceTag = 0;
  const refuse = (): never => {
    throw damaged();
  };
  const text = (found: string): void => handler.text?.(found, path.at(-1) ?? "", path.at(-2) ?? "");
  parser.on("error", refuse);
  parser.on("doctype", refuse);
  parser.on("text", text);
  parser.on("cdata", text);
  parser.on("opentag", (tag) => {
    sinceTag = 0;
    const name = tag.name.slice(tag.name.indexOf(":") + 1);
    handler.open(name, tag.attributes, path.at(-1) ?? "");
    if (path.push(name) > maxDepth) refuse();
  });
  parser.on("closetag", () => {
    const name = path.pop() ?? "";
    handler.close?.(name);
  });
  for await (const piece of decode(pieces)) {
    sinceTag += piece.length;
    if (sinceTag > maxTokenLength) refuse();
    parser.write(piece);
    if (gathered.length > 0) yield gathered.splice(0);
  }
  parser.close();
}

export async function readXml(pieces: AsyncIterable<Buffer>, handler: XmlHandler): Promise<void> {
  // With nothing gathered there is no pause, so one step runs to the end.
  await scanXml(pieces, handler, []).next();
}
