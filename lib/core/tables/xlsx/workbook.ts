import { posix } from "node:path";
import { UnreadableFile } from "../problem";
import type { ByteSource } from "../source";
import { openArchive, type Archive } from "./archive";
import { damaged, refusal } from "./refusal";
import { readSheet, type SheetRow } from "./sheet";
import { readSharedStrings, unescapeText } from "./strings";
import { readStyles } from "./styles";
import { readXml } from "./xml";

export interface Workbook {
  /** The names of the sheets that are visible and hold something, in the order of their tabs. */
  sheets: string[];
  /** Streams the rows that hold something, hidden ones included. Each call starts from the top. */
  rows(sheet: string): AsyncIterable<SheetRow[]>;
}

interface Link {
  /** The last word of the relationship's type, which ordinary and strict OOXML share. */
  kind: string;
  path: string;
}

const maxLinks = 10_000;
const maxNameLength = 255;

export function isZip(firstBytes: Buffer): boolean {
  return ["504b0304", "504b0506"].includes(firstBytes.toString("hex", 0, 4));
}

/** The container of both the old .xls format and a workbook that has a password. */
function isCompoundFile(firstBytes: Buffer): boolean {
  return firstBytes.toString("hex", 0, 4) === "d0cf11e0";
}

async function linksOf(archive: Archive, part: string): Promise<Map<string, Link>> {
  const folder = posix.dirname(part);
  const list = posix.join(folder, "_rels", `${posix.basename(part)}.rels`);
  if (!archive.has(list)) throw refusal("workbook_other_format");
  const links = new Map<string, Link>();
  await readXml(archive.read(list), {
    open(name, { Id = "", Type = "", Target = "", TargetMode }) {
      if (name !== "Relationship" || TargetMode === "External") return;
      if (links.size === maxLinks || Id.length + Type.length + Target.length > 4 * maxNameLength) throw damaged();
      const path = posix.resolve("/", folder, Target.replaceAll("\\", "/")).slice(1);
      links.set(Id, { kind: posix.basename(Type), path });
    },
  });
  return links;
}

function pathOf(links: Map<string, Link>, kind: string): string | undefined {
  return [...links.values()].find((link) => link.kind === kind)?.path;
}

/** Each visible worksheet's part, by the sheet's name. */
async function visibleSheets(part: AsyncIterable<Buffer>, links: Map<string, Link>): Promise<Map<string, string>> {
  const sheets = new Map<string, string>();
  const taken = new Set<string>();
  await readXml(part, {
    open(element, attributes, parent) {
      if (parent === "" && element !== "workbook") throw refusal("workbook_other_format");
      if (element !== "sheet" || parent !== "sheets" || (attributes.state ?? "visible") !== "visible") return;
      const [, id = ""] = Object.entries(attributes).find(([key]) => key.endsWith(":id")) ?? [];
      const link = links.get(id);
      const name = unescapeText(attributes.name ?? "").replace(/\p{Cc}/gu, " ");
      if (!link || name.length > maxNameLength || sheets.has(name) || taken.has(link.path.toLowerCase())) {
        throw damaged();
      }
      taken.add(link.path.toLowerCase());
      if (link.kind === "worksheet") sheets.set(name, link.path);
    },
  });
  return sheets;
}

async function holdsSomething(groups: AsyncIterable<SheetRow[]>): Promise<boolean> {
  try {
    for await (const rows of groups) {
      if (rows.some(({ cells }) => cells.some((cell) => typeof cell !== "string" || cell.trim() !== ""))) return true;
    }
    return false;
  } catch (error) {
    // A long note on one sheet must not bar the others. The fault comes again if this sheet is chosen.
    if (error instanceof UnreadableFile && error.problems.every(({ row }) => row > 0)) return true;
    throw error;
  }
}

/** Opens an XLSX file. Both this and `rows` throw `UnreadableFile` when the file will not do. */
export async function openWorkbook(source: ByteSource): Promise<Workbook> {
  const start: Buffer[] = [];
  for await (const bytes of source.read(0, Math.min(4, source.size))) start.push(bytes);
  if (isCompoundFile(Buffer.concat(start))) throw refusal("file_wrong_kind", { kind: "xls" });

  const archive = await openArchive(source);
  const main = pathOf(await linksOf(archive, ""), "officeDocument");
  if (!main || /\.bin$/i.test(main)) throw refusal("workbook_other_format");
  const links = await linksOf(archive, main);
  const paths = await visibleSheets(archive.read(main), links);

  function linked(kind: string): AsyncIterable<Buffer> | undefined {
    const path = pathOf(links, kind);
    // Some programs list a table of strings that they never write. A cell that needs it is still refused.
    return path === undefined || (kind === "sharedStrings" && !archive.has(path)) ? undefined : archive.read(path);
  }
  const lookups = {
    styles: await readStyles(linked("styles")),
    strings: await readSharedStrings(linked("sharedStrings")),
  };

  function rows(sheet: string): AsyncIterable<SheetRow[]> {
    const path = paths.get(sheet);
    if (path === undefined) throw new Error("The workbook has no such sheet");
    return readSheet(archive.read(path), lookups);
  }
  const sheets: string[] = [];
  for (const name of paths.keys()) if (await holdsSomething(rows(name))) sheets.push(name);
  return { sheets, rows };
}
