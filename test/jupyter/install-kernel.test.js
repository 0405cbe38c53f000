import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { root } from "../../scripts/setup/paths.js";
import { createScratch } from "../support/scratch.js";

let scratch;
let kernelspec;
beforeEach(() => {
  scratch = createScratch();
  kernelspec = join(scratch.folder, "jupyter/kernels/tslab/kernel.json");
});
afterEach(() => scratch.remove());

function nanvolve(...args) {
  const env = { JUPYTER_DATA_DIR: join(scratch.folder, "jupyter"), PATH: "" };
  return spawnSync(process.execPath, [join(root, "bin/nanvolve.js"), ...args], { env, encoding: "utf8" });
}

test("install-kernel writes a kernelspec that needs nothing on PATH, and can be run again", () => {
  expect(nanvolve("install-kernel").status).toBe(0);
  const { argv, language } = JSON.parse(readFileSync(kernelspec, "utf8"));
  expect(language).toBe("typescript");
  expect(argv).toEqual([process.execPath, join(root, "bin/kernel.js"), "{connection_file}"]);
  expect(nanvolve("install-kernel").status).toBe(0);
});

test("install-kernel keeps the user's own tslab kernel unless told to replace it", () => {
  const theirs = '{ "argv": ["tslab", "kernel"] }';
  mkdirSync(dirname(kernelspec), { recursive: true });
  writeFileSync(kernelspec, theirs);
  expect(nanvolve("install-kernel")).toMatchObject({ status: 1, stderr: expect.stringContaining("--replace") });
  expect(readFileSync(kernelspec, "utf8")).toBe(theirs);
  expect(nanvolve("install-kernel", "--replace").status).toBe(0);
  expect(readFileSync(kernelspec, "utf8")).toContain("{connection_file}");
});

test("--prefix registers the kernel in that environment alone", () => {
  expect(nanvolve("install-kernel", "--prefix", scratch.folder).status).toBe(0);
  expect(existsSync(join(scratch.folder, "share/jupyter/kernels/tslab/kernel.json"))).toBe(true);
  expect(existsSync(kernelspec)).toBe(false);
});

test.each([
  [["instal-kernel"], /no command "instal-kernel".*Usage/s],
  [["install-kernel", "--force"], /Unknown option '--force'.*Usage/s],
  [["install-kernel", "--prefix", "no-such-folder"], /"no-such-folder", which does not exist/],
])("%j is refused with the reason", (args, message) => {
  expect(nanvolve(...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(existsSync(kernelspec)).toBe(false);
});
