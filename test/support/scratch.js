import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cache, root } from "../../scripts/setup/paths.js";

/** A new folder that holds the samples in data/. It is inside the checkout, so code there can import "nanvolve". */
export function createScratch() {
  mkdirSync(join(cache, "scratch"), { recursive: true });
  const folder = mkdtempSync(join(cache, "scratch", "test-"));
  cpSync(join(root, "notebooks/data"), join(folder, "data"), { recursive: true });
  return { folder, remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }) };
}
