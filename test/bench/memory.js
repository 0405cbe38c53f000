// Peak memory, growth of time with size, and leaks.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { convolve, kernels } from "@nanvolve/core";
import { pythonOf, venv } from "../../scripts/setup/paths.js";
import { noise, PEAK_KINDS, WORKLOADS } from "./convolve/workloads.js";
import { interleavedMs, printTable, rounded, times } from "./timing.js";

function peak(command, script, ...values) {
  const path = fileURLToPath(new URL(`convolve/${script}`, import.meta.url));
  return rounded(Number(execFileSync(command, [path, ...values])));
}
printTable(
  "Peak megabytes beyond input and output, with a 129² kernel; ours includes Node itself",
  ["image", "nanvolve", "astropy"],
  [
    ["4096², 1% gaps", peak(process.execPath, "peak.js", 4096, "1% gaps"), peak(pythonOf(venv), "peak.py", 4096)],
    ...Object.keys(PEAK_KINDS).map((kind) => [`8192², ${kind}`, peak(process.execPath, "peak.js", 8192, kind), ""]),
  ],
);

const blur = kernels.gaussian({ sigma: 3, ndim: 2 });
const map = noise([700, 700]);
const inUse = [];
for (let thousands = 1; thousands <= 3; thousands++) {
  for (let call = 0; call < 1000; call++) convolve(map, blur, { method: call % 2 ? "fft" : "separable" });
  // Buffers are freed a little after the collection that finds them.
  for (let pass = 0; pass < 2; pass++) {
    globalThis.gc();
    await sleep(200);
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  inUse.push([1000 * thousands, ...[heapUsed, external, rss].map((bytes) => rounded(bytes / 1e6))]);
}
printTable("Megabytes in use after many threaded calls", ["calls", "heap", "buffers", "resident"], inUse);

const growth = WORKLOADS.map(({ name, shape, kernel }) => {
  const taps = kernel();
  const arrays = [shape, shape.map((length) => Math.round(length * 10 ** (1 / shape.length)))].map((size) =>
    noise(size),
  );
  const [small, large] = interleavedMs(arrays.map((data) => () => convolve(data, taps)));
  return [name, times(large / small)];
});
printTable("Time at ten times the samples", ["workload", "ratio"], growth);
