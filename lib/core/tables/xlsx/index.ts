export type { SheetCell, SheetRow } from "./sheet";
export { isZip, openWorkbook, type Workbook } from "./workbook";
export { writeXlsx, xlsxType } from "./write";
