// Checks the cost model: "auto" against each forced method, over a sweep of kernel sizes.
import { convolve, explain, kernels } from "@nanvolve/core";
import { denseKernel, noise } from "./convolve/workloads.js";
import { interleavedMs, printTable, rounded } from "./timing.js";

const SWEEPS = [
  { shape: [2_000_000], sizes: [3, 9, 17, 33, 49, 65, 129, 513, 4097] },
  { shape: [1400, 1400], sizes: [3, 5, 7, 9, 13, 21, 33, 49, 65, 129] },
  { shape: [120, 120, 120], sizes: [3, 5, 7, 9, 15, 25] },
];
/** Direct sums with more taps than this are many times slower than the rest, and are not timed. */
const MOST_DIRECT_TAPS = 1000;

const rows = [];
for (const { shape, sizes } of SWEEPS) {
  for (const gaps of [0.01, 0.3]) {
    const data = noise(shape, { gaps });
    for (const size of sizes) {
      const ndim = shape.length;
      const choices = {
        Gaussian: kernels.gaussian({ sigma: Math.max(0.6, size / 8), size, ndim }),
        dense: denseKernel(shape.map(() => size)),
      };
      for (const [name, kernel] of Object.entries(choices)) {
        const methods = ["fft"];
        if (kernel.data.length <= MOST_DIRECT_TAPS) methods.push("direct");
        if (name === "Gaussian" && ndim > 1) methods.push("separable");
        const calls = ["auto", ...methods].map((method) => () => convolve(data, kernel, { method }));
        // Otherwise "auto" would work out the kernel's spectrum, and the forced FFT after it would find that ready.
        const [auto, ...forced] = interleavedMs(calls, 15, true);
        const cells = ["direct", "separable", "fft"].map((method) =>
          methods.includes(method) ? rounded(forced[methods.indexOf(method)]) : "",
        );
        rows.push([
          `${ndim}-D, ${100 * gaps}% gaps, ${name} ${size}`,
          explain(data, kernel).method,
          rounded(auto),
          ...cells,
          auto / Math.min(...forced),
        ]);
      }
    }
  }
}
const ratios = rows.map((row) => row.at(-1));
printTable(
  "Milliseconds",
  ["call", "choice", "auto", "direct", "separable", "fft", "auto / best"],
  rows.map((row) => [...row.slice(0, -1), row.at(-1).toFixed(2)]),
);
console.log(
  `\nWorst: ${Math.max(...ratios).toFixed(2)}. Within 25% of the best: ${ratios.filter((ratio) => ratio <= 1.25).length} of ${rows.length}.`,
);
