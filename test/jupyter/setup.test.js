import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { root } from "../../scripts/setup/paths.js";
import { step } from "../../scripts/setup/step.js";

let folder;
let job;
beforeEach(() => {
  vi.spyOn(console, "error").mockImplementation(() => {});
  folder = mkdtempSync(join(tmpdir(), "nanvolve-setup-"));
  mkdirSync(join(folder, "src"));
  writeFileSync(join(folder, "src/a.ts"), "one");
  job = {
    title: "Building",
    inputs: [join(folder, "src")],
    outputs: [join(folder, "out")],
    record: join(folder, "record"),
  };
});
afterEach(() => {
  vi.restoreAllMocks();
  rmSync(folder, { recursive: true });
});

/** Takes the step, and returns what it said. */
function takeStep(action = () => writeFileSync(job.outputs[0], "")) {
  step(job, action);
  return console.error.mock.lastCall[0];
}

test("a step runs once, and again only after an input changes or an output goes", () => {
  const [running, skipped] = ["nanvolve: Building ...", "nanvolve: Building: up to date"];
  expect([takeStep(), takeStep()]).toEqual([running, skipped]);
  writeFileSync(join(folder, "src/a.ts"), "two");
  expect([takeStep(), takeStep()]).toEqual([running, skipped]);
  rmSync(job.outputs[0]);
  expect([takeStep(), takeStep()]).toEqual([running, skipped]);
});

test("a step that failed halfway runs again, even when its inputs are put back", () => {
  takeStep();
  writeFileSync(join(folder, "src/a.ts"), "broken");
  expect(() => takeStep(() => JSON.parse("broken"))).toThrow(SyntaxError);
  writeFileSync(join(folder, "src/a.ts"), "one");
  expect(takeStep()).toBe("nanvolve: Building ...");
});

test("with no node_modules and no Python, the set-up says how to get Python", () => {
  for (const name of ["scripts", "bin", "binder", "package.json"]) {
    cpSync(join(root, name), join(folder, name), { recursive: true });
  }
  const { status, stderr } = spawnSync(process.execPath, ["scripts/setup.js"], { cwd: folder, env: { PATH: "" } });
  expect(status).toBe(1);
  expect(String(stderr)).toMatch(/found no Python 3.*NANVOLVE_PYTHON/);
});
