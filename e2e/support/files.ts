import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { cellsOf } from "@/testing/workbooks";

/** A CSV file for `setInputFiles`. */
export function csvFile(name: string, lines: string[]) {
  return { name, mimeType: "text/csv", buffer: Buffer.from(lines.join("\n")) };
}

async function downloaded(link: Locator) {
  const [download] = await Promise.all([link.page().waitForEvent("download"), link.click()]);
  return readFile(await download.path());
}

/** Presses a download link, and gives the file's text. */
export async function downloadedText(link: Locator) {
  return (await downloaded(link)).toString();
}

/** Presses a download link, and gives the cells of the workbook's rows. */
export async function downloadedCells(link: Locator) {
  return cellsOf(await downloaded(link));
}
