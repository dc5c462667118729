import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

/**
 * Checks the page as it stands, on a desktop and on a small phone: axe finds nothing, and nothing scrolls sideways.
 * With ANNONA_SCREENSHOTS set to a folder, it also saves both views there under `name`.
 */
export async function expectSoundPage(page: Page, name: string) {
  await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
  await expect(page).toHaveTitle(/Annona/);
  for (const width of [360, 1280]) {
    await page.setViewportSize({ width, height: 800 });
    const folder = process.env.ANNONA_SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${name}-${width}.png`), fullPage: true });
    const { violations } = await new AxeBuilder({ page }).analyze();
    expect(
      violations.map(({ id, nodes }) => `${id} at ${nodes[0].target}`),
      `${name} at ${width} px`,
    ).toEqual([]);
    expect(
      await page.evaluate(() => document.documentElement.scrollWidth),
      `${name} at ${width} px`,
    ).toBeLessThanOrEqual(width);
  }
}
