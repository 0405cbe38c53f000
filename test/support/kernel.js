import { afterAll, beforeAll } from "vitest";
import { startKernel } from "../../scripts/jupyter/kernel.js";
import { testPython } from "./python.js";
import { createScratch } from "./scratch.js";

/**
 * Gives the tests of a file or a `describe` one real kernel, TypeScript unless it is named, in a scratch folder with the samples in data/.
 * The object returned gains `kernel` (see scripts/jupyter/kernel.js) and `folder` before the first test runs.
 */
export function useKernel(name) {
  const session = {};
  let scratch;
  beforeAll(async () => {
    scratch = createScratch();
    session.folder = scratch.folder;
    session.kernel = await startKernel(scratch.folder, { python: testPython(), name });
  });
  afterAll(async () => {
    await session.kernel?.stop();
    scratch?.remove();
  });
  return session;
}
