// Finds and drives the machine's own Chromium. Nothing here depends on Vitest, so benchmarks and checks use it too.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome.exe"];

export const HOW_TO_GET_CHROMIUM =
  "Chromium is not on PATH. Install it (on Debian: apt install chromium), or set NANVOLVE_CHROMIUM to the path of Chromium or Chrome.";

/** The browser that NANVOLVE_CHROMIUM names, or else the first on PATH, or else undefined. */
export function findChromium() {
  if (process.env.NANVOLVE_CHROMIUM) return process.env.NANVOLVE_CHROMIUM;
  const folders = (process.env.PATH ?? "").split(delimiter);
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** A headless Playwright browser, which talks to nothing but the pages that it is given. */
export function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(HOW_TO_GET_CHROMIUM);
  const quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--no-first-run", ...quiet] });
}

/** A new page, and a list that collects its console errors and uncaught exceptions. */
export async function openPage(browser, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 1000 }, ...options });
  page.setDefaultTimeout(90_000);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.stack ?? error.message));
  page.on("console", (message) => {
    if (message.type() === "error") errors.push(`${message.text()} (${message.location().url})`);
  });
  return { page, errors };
}
