// The Python package on the six workloads, copies included, against astropy at its best settings.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { write } from "@nanvolve/io";
import { pythonOf, venv } from "../../scripts/setup/paths.js";
import { geometricMean, printTable, rounded, times } from "./convolve/timing.js";
import { noise, WORKLOADS } from "./convolve/workloads.js";

const script = fileURLToPath(new URL("python/workload.py", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "nanvolve-bench-"));
const [data, taps] = ["data.npy", "kernel.npy"].map((name) => join(folder, name));
const rows = [];
try {
  for (const { name, shape, kernel } of WORKLOADS) {
    write(data, noise(shape), { overwrite: true });
    write(taps, kernel(), { overwrite: true });
    rows.push({ name, ...JSON.parse(execFileSync(pythonOf(venv), [script, data, taps], { encoding: "utf8" })) });
  }
} finally {
  rmSync(folder, { recursive: true });
}

const ratios = [(row) => row.astropy / row.ours, (row) => row.astropy / row.dropIn];
printTable(
  "Milliseconds, and times as fast as astropy",
  ["workload", "nanvolve.convolve", "nanvolve.astropy.convolve", "astropy", "ratio", "ratio of the drop-in"],
  [
    ...rows.map((row) => [
      row.name,
      ...[row.ours, row.dropIn, row.astropy].map(rounded),
      ...ratios.map((ratio) => times(ratio(row))),
    ]),
    ["geometric mean", "", "", "", ...ratios.map((ratio) => times(geometricMean(rows.map(ratio))))],
  ],
);
