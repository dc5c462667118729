import { buffer } from "node:stream/consumers";
import { ZipFile } from "yazl";
import { bufferSource } from "@/lib/core/tables/source";
import { openWorkbook, type SheetRow } from "@/lib/core/tables/xlsx";

export type Parts = Record<string, string | Buffer>;

export function zipOf(parts: Parts, compress = true) {
  const zip = new ZipFile();
  for (const [path, content] of Object.entries(parts)) {
    zip.addBuffer(Buffer.from(content), path, { compress, mtime: new Date(2020, 0, 1), forceDosTimestamp: true });
  }
  zip.end();
  return buffer(zip.outputStream);
}

export function linksXml(
  links: [kind: string, target: string][],
  base = "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
) {
  const items = links.map(
    ([kind, target], at) => `<Relationship Id="r${at}" Type="${base}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships>${items.join("")}</Relationships>`;
}

/** A one-sheet workbook's parts, from the XML of its rows. Style 0 is General; `formats` are styles 1 and on. */
export function workbookOf(
  rows: string,
  { strings = [] as string[], formats = [] as (string | number)[] } = {},
): Parts {
  const codes = formats.map((code, at) =>
    typeof code === "string" ? `<numFmt numFmtId="${200 + at}" formatCode='${code}'/>` : "",
  );
  const styles = formats.map((code, at) => `<xf numFmtId="${typeof code === "string" ? 200 + at : code}"/>`);
  return {
    "_rels/.rels": linksXml([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": '<workbook><sheets><sheet name="List" r:id="r0"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": linksXml([
      ["worksheet", "list.xml"],
      ["sharedStrings", "strings.xml"],
      ["styles", "styles.xml"],
    ]),
    "xl/list.xml": `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
    "xl/strings.xml": `<sst>${strings.map((xml) => `<si>${xml}</si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts>${codes.join("")}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/>${styles.join("")}</cellXfs></styleSheet>`,
  };
}

/** Every sheet's rows, by the sheet's name. */
export async function sheetsOf(source: Buffer | Parameters<typeof openWorkbook>[0]) {
  const workbook = await openWorkbook(Buffer.isBuffer(source) ? bufferSource(source) : source);
  const sheets: Record<string, SheetRow[]> = {};
  for (const name of workbook.sheets) {
    sheets[name] = [];
    for await (const rows of workbook.rows(name)) sheets[name].push(...rows);
  }
  return sheets;
}

export async function cellsOf(bytes: Buffer) {
  return Object.values(await sheetsOf(bytes)).flatMap((rows) => rows.map(({ cells }) => cells));
}
