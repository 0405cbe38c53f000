// Gap-free images, against the JavaScript libraries, which have no way to skip a gap.
import { convolve } from "@nanvolve/core";
import { checkAgreement } from "./convolve/agreement.js";
import { medianMs, printTable, rounded, times } from "./convolve/timing.js";
import { noise, WORKLOADS } from "./convolve/workloads.js";
import { matrixConvolutionCalls, openCvCalls } from "./javascript-peers/index.js";

const rows = WORKLOADS.filter(({ shape }) => shape.length === 2).map((workload) => {
  console.error(`${workload.name} ...`);
  const [image, kernel] = [noise(workload.shape, { gaps: 0 }), workload.kernel()];
  const checked = convolve(image, kernel, { coverage: true });
  const [ours, oneThread] = [undefined, 1].map((threads) => medianMs(() => convolve(image, kernel, { threads }), 1));
  const peers = [openCvCalls, matrixConvolutionCalls].map((callsFor) => {
    const timed = Object.entries(callsFor(image, kernel, workload.isSeparable)).map(([name, call]) => {
      // ml-matrix-convolution wraps around at the edges.
      checkAgreement(name, checked, call(), 1e-8, kernel.shape);
      return { name, ms: medianMs(call, 1) };
    });
    const { name, ms } = timed.reduce((a, b) => (b.ms < a.ms ? b : a));
    return `${rounded(ms)} (${name}), ${times(ms / ours)}`;
  });
  return [workload.name, rounded(ours), rounded(oneThread), ...peers];
});
printTable(
  "Milliseconds, and each peer's time over ours",
  ["workload", "nanvolve", "one thread", "opencv.js", "ml-matrix-convolution"],
  rows,
);
