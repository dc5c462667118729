/** What a file of rows may hold. Each is well above real use. */
export const limits = {
  fileBytes: 1024 * 1024 * 1024,
  rows: 5_000_000,
} as const;
