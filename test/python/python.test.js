// The Python package's tests are pytest's. Each file of them is one test here, so that one suite holds them all.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { testPython } from "../support/python.js";

const folder = fileURLToPath(new URL(".", import.meta.url));
const files = readdirSync(folder).filter((name) => /^test_.*\.py$/.test(name));

test.each(files)("%s", { timeout: 600_000 }, async (file) => {
  const args = [
    "-m",
    "pytest",
    "-q",
    "-p",
    "no:cacheprovider",
    "--tb=short",
    "-W",
    "error::nanvolve.NanvolveWarning",
    file,
  ];
  const { error, output } = await new Promise((resolve) =>
    execFile(testPython(), args, { cwd: folder, maxBuffer: 2 ** 26 }, (error, out, log) =>
      resolve({ error, output: out + log }),
    ),
  );
  expect(error, output).toBeNull();
});
