// Data that looks like measurements, against our time on noise and against astropy. Words after the command pick rows by name.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { convolve } from "@nanvolve/core";
import { pythonOf, venv } from "../../scripts/setup/paths.js";
import { checkAgreement } from "./convolve/agreement.js";
import { CASES } from "./convolve/scenes.js";
import { interleavedMs, printTable, rounded, times } from "./convolve/timing.js";
import { noise, picked } from "./convolve/workloads.js";

/** Astropy's milliseconds, once its result is seen to be ours. */
function astropyMs(data, kernel, options) {
  const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
  try {
    const arrays = { data, kernel, weights: options.weights, variance: options.variance };
    for (const [name, array] of Object.entries(arrays)) if (array) writeFileSync(join(folder, name), array.data);
    const script = fileURLToPath(new URL("convolve/scenes.py", import.meta.url));
    const job = JSON.stringify({ folder, shape: data.shape, kernelShape: kernel.shape });
    const ms = Number(execFileSync(pythonOf(venv), [script, job]));
    const theirs = new Float64Array(new Uint8Array(readFileSync(join(folder, "result"))).buffer);
    // Its round-off follows the largest sample.
    const largest = data.data.reduce((most, x) => Math.max(most, Math.abs(x) || 0), 0);
    const ours = convolve(data, kernel, { ...options, coverage: true });
    checkAgreement("astropy", ours, theirs, 1e-9 * largest, [0, 0, 0]);
    return ms;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const rows = [];
for (const { name, scene, shape, kernel: kernelOf } of picked(CASES)) {
  console.error(`${name} ...`);
  const [{ data, options: own }, kernel, plain] = [scene(shape), kernelOf(), noise(shape)];
  const options = { boundary: "ignore", ...own };
  const calls = [() => convolve(data, kernel, options), () => convolve(plain, kernel, { boundary: "ignore" })];
  const [ours, onNoise] = interleavedMs(calls, kernel.data.length > 2e5 ? 1 : 5);
  const astropy = astropyMs(data, kernel, options);
  rows.push([name, ...[ours, onNoise, astropy].map(rounded), times(ours / onNoise), times(astropy / ours)]);
}
const header = [
  "scene; kernel",
  "nanvolve, ms",
  "on noise, ms",
  "astropy, ms",
  "our time over that on noise",
  "against astropy",
];
printTable("Scenes", header, rows);
