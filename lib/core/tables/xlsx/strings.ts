import { damaged, refusal } from "./refusal";
import { maxTokenLength, readXml } from "./xml";

const pageBytes = 4 * maxTokenLength;
const maxPages = 128;
const maxStrings = 2 ** 24;

/** Undoes `_x000D_`, which is how a workbook spells a character that XML cannot hold. */
export function unescapeText(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))).toWellFormed();
}

/** True for a string's own text, plain or in runs, and false for its pronunciation guide. */
export function isStringText(element: string, parent: string): boolean {
  return element === "t" && parent !== "rPh";
}

export function joinText(before: string, more: string): string {
  if (before.length + more.length > maxTokenLength) throw damaged();
  return before + more;
}

/** A workbook's texts as UTF-8 in large pages. Millions of JavaScript strings would take several times the room. */
export class SharedStrings {
  private readonly pages: Buffer[] = [];
  /** Where each string ends, counted across pages. It starts where the one before ends, or at the top of its page. */
  private ends: Uint32Array = new Uint32Array(1024);
  private count: number = 0;
  private used: number = 0;

  add(text: string): void {
    let page = this.pages.at(-1);
    // Three bytes for each UTF-16 unit is the most that UTF-8 takes.
    if (!page || this.used + text.length * 3 >= pageBytes) {
      page = Buffer.allocUnsafe(pageBytes);
      this.used = 0;
      if (this.pages.push(page) > maxPages) throw refusal("workbook_too_large");
    }
    if (this.count === this.ends.length) {
      if (this.count === maxStrings) throw refusal("workbook_too_large");
      const longer = new Uint32Array(this.count * 2);
      longer.set(this.ends);
      this.ends = longer;
    }
    this.used += page.write(text, this.used);
    this.ends[this.count++] = (this.pages.length - 1) * pageBytes + this.used;
  }

  get(index: number): string | undefined {
    const end = index < this.count ? this.ends[index] : undefined;
    if (end === undefined) return undefined;
    const top = end - (end % pageBytes);
    const start = Math.max(index > 0 ? (this.ends[index - 1] ?? 0) : 0, top);
    return this.pages[top / pageBytes]?.toString("utf8", start - top, end - top);
  }
}

export async function readSharedStrings(part: AsyncIterable<Buffer> | undefined): Promise<SharedStrings> {
  const strings = new SharedStrings();
  if (!part) return strings;
  let text = "";
  await readXml(part, {
    open(name) {
      if (name === "si") text = "";
    },
    text(more, element, parent) {
      if (isStringText(element, parent)) text = joinText(text, more);
    },
    close(name) {
      if (name === "si") strings.add(unescapeText(text));
    },
  });
  return strings;
}
