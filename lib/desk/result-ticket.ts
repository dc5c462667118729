import { tagMatches, tagOf } from "@/lib/core/keys";
import type { ReadingChoices } from "@/lib/core/tables/reading";
import type { SliceContext } from "@/lib/payouts/slices";

/** A stored result file and how to read it. */
export interface Ticket {
  fileId: string;
  /** Carried along, so that an answer remembered or forgotten after the preview cannot change what is applied. */
  choices: ReadingChoices;
}

/** Its tag proves that the file was uploaded for this slice: no other file can be read through it. */
export function writeTicket(ticket: Ticket, { slice }: SliceContext): string {
  const body = Buffer.from(JSON.stringify(ticket)).toString("base64url");
  return `${body}.${tagOf(`results:${slice.id}:${body}`).toString("base64url")}`;
}

export function readTicket(text: string, { slice }: SliceContext): Ticket | undefined {
  const [body = "", tag = ""] = text.split(".");
  if (!tagMatches(`results:${slice.id}:${body}`, Buffer.from(tag, "base64url"))) return undefined;
  return JSON.parse(Buffer.from(body, "base64url").toString()) as Ticket;
}
