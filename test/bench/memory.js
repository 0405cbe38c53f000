// Peak memory, growth of time with size, and leaks.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { convolve, kernels } from "@nanvolve/core";
import { runPeerScript } from "./convolve/peers.js";
import { medianMs, printTable, rounded, times } from "./convolve/timing.js";
import { noise, WORKLOADS } from "./convolve/workloads.js";

const peak = (side) =>
  Number(execFileSync(process.execPath, [fileURLToPath(new URL("convolve/peak.js", import.meta.url)), side]));
printTable(
  "Peak megabytes beyond input and output, with a 129² kernel; ours includes Node itself",
  ["image", "nanvolve", "astropy"],
  [
    ["4096²", rounded(peak(4096)), rounded(runPeerScript("peak.py", { side: 4096 }))],
    ["8192²", rounded(peak(8192)), ""],
  ],
);

const blur = kernels.gaussian({ sigma: 3, ndim: 2 });
const map = noise([700, 700]);
async function residentAfter(calls) {
  for (let call = 0; call < calls; call++) convolve(map, blur, { method: call % 2 ? "fft" : "separable" });
  await sleep(100);
  globalThis.gc();
  await sleep(100);
  return rounded(process.memoryUsage.rss() / 1e6);
}
printTable(
  "Resident megabytes over threaded calls",
  ["after 1,000", "after 2,000", "after 3,000"],
  [[await residentAfter(1000), await residentAfter(1000), await residentAfter(1000)]],
);

const growth = WORKLOADS.map(({ name, shape, kernel }) => {
  const taps = kernel();
  const [small, large] = [shape, shape.map((length) => Math.round(length * 10 ** (1 / shape.length)))].map((size) => {
    const data = noise(size);
    return medianMs(() => convolve(data, taps), 1);
  });
  return [name, times(large / small)];
});
printTable("Time at ten times the samples", ["workload", "ratio"], growth);
