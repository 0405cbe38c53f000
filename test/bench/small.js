// Calls that are over in a moment, where fixed costs decide.
import { execFileSync } from "node:child_process";
import { convolve, kernels } from "@nanvolve/core";
import { contest } from "./convolve/contest.js";
import { median, medianMs, printTable, rounded, times } from "./convolve/timing.js";
import { denseKernel, noise } from "./convolve/workloads.js";

const whole = ({ data, shape }, scale) => ({ data: data.map((x) => Math.round(scale * x)), shape });
const [image, taps] = [whole(noise([100, 100], { gaps: 0 }), 60), whole(denseKernel([9, 9]), 400)];
const { full, imageMs } = await contest({ data: image, kernel: taps, options: { mode: "full" } }, { imageMs: {} }, [
  "full",
]);

const [series, gaussian] = [noise([1000]), kernels.gaussian({ sigma: 4 })];
const seriesMs = medianMs(() => convolve(series, gaussian));

function firstCallMs(name) {
  const program = `const start = performance.now();
    const { convolve, kernels } = await import("${name}");
    convolve(new Float64Array(1000).fill(NaN, 0, 10), kernels.gaussian({ sigma: 4 }));
    console.log(String(performance.now() - start));`;
  return median(
    Array.from({ length: 11 }, () =>
      Number(execFileSync(process.execPath, ["--input-type=module", "--eval", program])),
    ),
  );
}

printTable(
  "Small calls",
  ["call", "time"],
  [
    [
      '100×100 whole numbers, 9×9 kernel, "full"',
      `${rounded(1000 * imageMs)} µs, ${times(full.ms / imageMs)} as fast as ${full.name}`,
    ],
    ["1,000 samples with 1% gaps, 33-tap Gaussian", `${rounded(1000 * seriesMs)} µs`],
    ...["nanvolve", "@nanvolve/core"].map((name) => [
      `import ${name}, then that call`,
      `${rounded(firstCallMs(name))} ms`,
    ]),
  ],
);
