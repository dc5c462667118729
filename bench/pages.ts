import { chromium } from "@playwright/test";
import { getChromium } from "../scripts/chromium.mjs";
import { percentile, timed } from "./clock";
import { instructionId, payeeId } from "./files";
import type { Sandbox } from "./sandbox";

/** Signs in through a real browser. The pages are then fetched without one, so that only the server is timed. */
export async function signIn({ url }: Sandbox): Promise<string> {
  const found = await getChromium();
  if ("problem" in found) throw new Error(found.problem);
  const browser = await chromium.launch({ executablePath: found.path });
  try {
    const page = await browser.newPage();
    await page.goto(`${url}/sign-in`);
    await page.getByRole("button", { name: "Sign in", exact: true }).click();
    await page.getByRole("button", { name: "Sample payer", exact: true }).click();
    await page.waitForURL(`${url}/`);
    return (await page.context().cookies(url)).map(({ name, value }) => `${name}=${value}`).join("; ");
  } finally {
    await browser.close();
  }
}

/** Each page's address, and words that it must hold for its time to count. */
export function pagesOf(batch: string): Record<string, [path: string, words: string]> {
  return {
    "Batch page": [`/batches/${batch}`, `${batch}-2`],
    "List filtered to failed": [`/batches/${batch}?status=failed`, "Wallet"],
    "List filtered to paid": [`/batches/${batch}?status=paid&after=5000`, `${batch}-50`],
    "List filtered to a payee": [`/batches/${batch}?id=${payeeId(4321)}`, "Sample Payee 4321"],
    "Search for an instruction": [`/search?q=${instructionId(4321)}`, `${batch}-4322`],
    "Search for a payee id": [`/search?q=${payeeId(4321)}`, "Sample Payee 4321"],
    "Search for a name": ["/search?q=Payee+4321", "Sample Payee 4321"],
    Dashboard: ["/dashboard", "Sample MAIN"],
  };
}

export async function pageMs({ url }: Sandbox, cookie: string, [path, words]: [string, string]): Promise<number> {
  const [seconds, html] = await timed(async () => (await fetch(url + path, { headers: { cookie } })).text());
  if (!html.includes(words)) throw new Error(`${path} does not show "${words}"`);
  return seconds * 1000;
}

/** The median of seven loads of each page, after one that is not counted. */
export async function measurePages(sandbox: Sandbox, cookie: string, batch: string): Promise<Map<string, number>> {
  const medians = new Map<string, number>();
  for (const [name, page] of Object.entries(pagesOf(batch))) {
    const times: number[] = [];
    for (let load = 0; load < 8; load++) times.push(await pageMs(sandbox, cookie, page));
    medians.set(name, percentile(times.slice(1), 0.5));
  }
  return medians;
}
