// @nanvolve/core and @nanvolve/io, bundled by Vite with no configuration, and run in Chromium. The page's files are in page/.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { build, preview } from "vite";
import { root } from "../../scripts/setup/paths.js";
import { launchChromium, openPage } from "../support/chromium.js";
import { installInNewProject } from "./tools.js";

export async function checkWebPage(folder, tarballs) {
  installInNewProject(folder, tarballs);
  cpSync(join(root, "test/installs/page"), folder, { recursive: true });
  await build({ root: folder, logLevel: "warn" });
  const server = await preview({ root: folder, logLevel: "warn", preview: { host: "127.0.0.1", port: 0 } });
  let browser;
  try {
    browser = await launchChromium();
    const { page, errors } = await openPage(browser);
    await page.goto(server.resolvedUrls.local[0]);
    const report = JSON.parse(await page.locator("output:not(:empty)").textContent());
    assert.deepEqual(report, {
      filled: [1, 2, 3],
      backend: "wasm-simd",
      workersAgree: true,
      slope: 2,
      stored: [1, null, 3],
    });
    assert.ok(page.workers().length > 0, "no worker is running");
    assert.deepEqual(errors, []);
  } finally {
    await browser?.close();
    await server.close();
  }
}
