import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";

/** A CSV file for `setInputFiles`. */
export function csvFile(name: string, lines: string[]) {
  return { name, mimeType: "text/csv", buffer: Buffer.from(lines.join("\n")) };
}

/** Presses a download link, and gives the file's text. */
export async function downloadedText(link: Locator) {
  const [download] = await Promise.all([link.page().waitForEvent("download"), link.click()]);
  return readFile(await download.path(), "utf8");
}
