// Groups of tests that need something which a machine may lack.
import { join } from "node:path";
import { describe, test } from "vitest";
import { findChromium, HOW_TO_GET_CHROMIUM } from "./chromium.js";

/** Vitest's summary only counts skips, so the reason is written out where it cannot be missed. */
function skipGroup(title, reason) {
  process.stderr.write(`Skipped "${title}": ${reason}\n`);
  test.skip(title, () => {});
}

/** `describe` for tests that need Chromium. Without it they are skipped, except in CI, where they fail. */
export function describeInBrowser(title, body) {
  if (findChromium()) describe(title, body);
  else if (!process.env.CI) skipGroup(title, HOW_TO_GET_CHROMIUM);
  else {
    test(title, () => {
      throw new Error(HOW_TO_GET_CHROMIUM);
    });
  }
}

/**
 * `describe` for tests on the real files that are too large for the repository. `body` runs only where NANVOLVE_CORPUS
 * names their folder, and receives a function that gives the full path of a file in it.
 */
export function describeWithCorpus(title, body) {
  const folder = process.env.NANVOLVE_CORPUS;
  if (folder) describe(title, () => body((...parts) => join(folder, ...parts)));
  else skipGroup(title, "set NANVOLVE_CORPUS to the folder of real data files.");
}
