/** What a file of rows may hold. Each is well above real use. */
export const limits = {
  fileBytes: 1024 * 1024 * 1024,
  rows: 5_000_000,
  columns: 1000,
  /** In characters, as in Excel. The columns that are used have shorter limits of their own. */
  cellLength: 32_767,
  /** In characters, for one row of a text file. */
  rowLength: 1_000_000,
  /** What one workbook may unpack to. */
  unzippedBytes: 2 * 1024 * 1024 * 1024,
} as const;
