const schemas = "http://schemas.openxmlformats.org";
const officeLinks = `${schemas}/officeDocument/2006/relationships`;
export const declaration = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const namespace = `xmlns="${schemas}/spreadsheetml/2006/main"`;
export const typePrefix = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/** Indexes into the styles below. A figure's style is `figure` plus its decimals. */
export const styleIds = { general: 0, text: 1, header: 2, figure: 3 } as const;

const textFormat = 49;
const firstCustomFormat = 164;
export const figureFormats = ["0", "0.0", "0.00", "0.000", "0.0000"];

function list(name: string, items: string[]): string {
  return `<${name} count="${items.length}">${items.join("")}</${name}>`;
}

function styles(): string {
  const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const fill = (pattern: string): string => `<fill><patternFill patternType="${pattern}"/></fill>`;
  const style = (format: number, fontId: number = 0): string =>
    `<xf numFmtId="${format}" fontId="${fontId}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  const formats = figureFormats.map(
    (code, at) => `<numFmt numFmtId="${firstCustomFormat + at}" formatCode="${code}"/>`,
  );
  const figures = figureFormats.map((_, at) => style(firstCustomFormat + at));
  return [
    `<styleSheet ${namespace}>`,
    list("numFmts", formats),
    list("fonts", [font(""), font("<b/>")]),
    list("fills", [fill("none"), fill("gray125")]),
    list("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"]),
    list("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list("cellXfs", [style(0), style(textFormat), style(textFormat, 1), ...figures]),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    "</styleSheet>",
  ].join("");
}

function relationships(links: { kind: string; path: string }[]): string {
  const items = links.map(
    ({ kind, path }, at) => `<Relationship Id="rId${at + 1}" Type="${officeLinks}/${kind}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${schemas}/package/2006/relationships">${items.join("")}</Relationships>`;
}

export function sheetPath(number: number): string {
  return `worksheets/sheet${number}.xml`;
}

/** Everything in a workbook but its sheets, by path. */
export function workbookParts(sheetCount: number): Record<string, string> {
  const numbers = Array.from({ length: sheetCount }, (_, at) => at + 1);
  const tabs = numbers.map((number) => `<sheet name="Sheet${number}" sheetId="${number}" r:id="rId${number}"/>`);
  const links = [
    ...numbers.map((number) => ({ kind: "worksheet", path: sheetPath(number) })),
    { kind: "styles", path: "styles.xml" },
  ];
  return {
    "[Content_Types].xml": [
      `<Types xmlns="${schemas}/package/2006/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      '<Default Extension="xml" ContentType="application/xml"/>',
      ...[{ kind: "sheet.main", path: "workbook.xml" }, ...links].map(
        ({ kind, path }) => `<Override PartName="/xl/${path}" ContentType="${typePrefix}.${kind}+xml"/>`,
      ),
      "</Types>",
    ].join(""),
    "_rels/.rels": relationships([{ kind: "officeDocument", path: "xl/workbook.xml" }]),
    "xl/workbook.xml": [
      `<workbook ${namespace} xmlns:r="${officeLinks}">`,
      `<bookViews><workbookView/></bookViews><sheets>${tabs.join("")}</sheets></workbook>`,
    ].join(""),
    "xl/_rels/workbook.xml.rels": relationships(links),
    "xl/styles.xml": styles(),
  };
}
