// Gap-free images, against the JavaScript libraries, which have no way to skip a gap.
import { convolve } from "@nanvolve/core";
import { checkAgreement } from "./convolve/agreement.js";
import { noise, WORKLOADS } from "./convolve/workloads.js";
import { matrixConvolutionCalls, openCvCalls } from "./javascript-peers/index.js";
import { medianMs, printTable, rounded, times } from "./timing.js";

const rows = WORKLOADS.filter(({ shape }) => shape.length === 2).map((workload) => {
  console.error(`${workload.name} ...`);
  const [image, kernel] = [noise(workload.shape, { gaps: 0 }), workload.kernel()];
  const checked = convolve(image, kernel, { coverage: true });
  // opencv.js writes into a matrix that it keeps, so it is set against a call with `out`.
  const out = new Float64Array(image.data.length);
  const [intoOut, fresh] = [{ out }, {}].map((options) => medianMs(() => convolve(image, kernel, options), 1));
  const peers = [
    [openCvCalls, intoOut],
    [matrixConvolutionCalls, fresh],
  ].map(([callsFor, ours]) => {
    const timed = Object.entries(callsFor(image, kernel, workload.isSeparable)).map(([name, call]) => {
      // ml-matrix-convolution wraps around at the edges.
      checkAgreement(name, checked, call(), 1e-8, kernel.shape);
      return { name, ms: medianMs(call, 1) };
    });
    const { name, ms } = timed.reduce((a, b) => (b.ms < a.ms ? b : a));
    return `${rounded(ms)} (${name}), ${times(ms / ours)}`;
  });
  return [workload.name, rounded(intoOut), rounded(fresh), ...peers];
});
printTable(
  "Milliseconds, and each peer's time over ours",
  ["workload", "nanvolve with out", "nanvolve", "opencv.js", "ml-matrix-convolution"],
  rows,
);
