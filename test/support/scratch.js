import { cpSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cache, root } from "../../scripts/setup/paths.js";

/** A new folder that holds the samples in data/. It is inside the checkout, so code there can import "nanvolve". */
export function createScratch() {
  // Messages quote this name, so it has no random letters that a test could take for a word.
  const folder = join(cache, "scratch", `test-${process.pid}-${process.hrtime.bigint()}`);
  mkdirSync(folder, { recursive: true });
  cpSync(join(root, "notebooks/data"), join(folder, "data"), { recursive: true });
  return { folder, remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }) };
}
