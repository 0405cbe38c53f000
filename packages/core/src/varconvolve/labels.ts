// The labels and errors of a result of `varconvolve`.

import { usualStep } from "../arrays/spacing/breaks.js";
import type { ArrayInput } from "../arrays/types.js";
import { mixesSky, shiftedAxis, treatmentIn } from "../labels/convolved.js";
import { regrid } from "../labels/regrid.js";
import type { Labels } from "../labels/types.js";
import type { CorrelationTerm } from "../noise/correlation.js";
import { atKnots, stretched } from "../noise/terms.js";
import { errorsOf } from "../smooth/stages/errors.js";
import { measurementOf, resultOf } from "../variance/arguments.js";
import type { Factor } from "../variance/lags.js";
import { termsOf } from "../variance/memory.js";
import type { Kernel } from "./kernel.js";
import type { VarconvolveOptions, VarconvolveResult, VaryingKernel, VaryingWidth } from "./types.js";

export function historyOf(kernel: VaryingKernel, width: VaryingWidth, options: VarconvolveOptions): string {
  const power = typeof width === "object" && "resolvingPower" in width && `resolving power ${width.resolvingPower}`;
  const size = power || (typeof width === "number" ? `width ${width}` : "varying width");
  const treatment = treatmentIn(options, ["boundary", "gaps", "mode", "method", "oversample"]);
  return `varconvolve: ${[`${typeof kernel === "string" ? kernel : "kernel"} of ${size}`, ...treatment].join("; ")}`;
}

interface Call {
  x: Float64Array;
  kernel: Kernel;
  /** One for each x. */
  widths: Float64Array;
  history: string;
}

/** `run` takes the sums, with a variance of independent samples if it is given one. */
export function withErrorsAndLabels(
  y: ArrayInput,
  call: Call,
  options: VarconvolveOptions,
  run: (variance?: ArrayInput) => VarconvolveResult,
): VarconvolveResult {
  const measurement = measurementOf(y, options, "y");
  const { inputs, labels } = measurement;
  const stage = { axes: [0], halo: () => [], run: () => run(), response: () => responseOf(call) };
  const errors = errorsOf(
    labels,
    { stage },
    { correlation: options.correlation, boundary: [], has: { variance: !!inputs.variance } },
  );
  // The sums check the widths, which the correlation relies on.
  for (let i = 0; i < call.widths.length; i++) if (!(call.widths[i] >= 0 && call.widths[i] < Infinity)) run();
  const { block, finish } = errors.prepare(inputs, [0]);
  const result = finish(run(block.variance));
  const beam = mixesSky(labels, [0]) || Array.isArray(labels.beam) ? "stale" : undefined;
  const change = errors.changeWith({ history: call.history, beam });
  return { ...resultOf(measurement, result, change, (own) => placed(own, call.x, result.x)), x: result.x };
}

/** The kernel at its widest in samples, stretched to its width elsewhere. */
function responseOf({ x, kernel, widths }: Call): Factor[] {
  const samples = atKnots(x.length, (i) => widths[i] / usualStep(x, i - 5, i + 5));
  const widest = Math.max(...samples);
  const data = kernel.taps(widest);
  const taps = { axes: [0], taps: { data, shape: [data.length] } };
  if (samples.every((width) => width > 0.999 * widest)) return [taps];
  const factors = samples.map((width) => width / widest);
  return (termsOf(taps) as CorrelationTerm[]).map((term) => stretched(term, 0, factors));
}

/** The result keeps the coordinates of y, since x may be in another unit. An axis that only counts samples takes x. */
function placed(given: Labels, x: Float64Array, outputs: Float64Array): Labels {
  let labels = given;
  const { length } = outputs;
  const [info] = labels.axisInfo;
  if (length !== x.length) {
    const first = length < x.length ? x.indexOf(outputs[0]) : 0 - outputs.indexOf(x[0]);
    const isOwn = labels.coords[0].every((coordinate, i) => coordinate === x[i]);
    labels = regrid(labels, [{ ...shiftedAxis(labels.coords[0], first, length), ...(isOwn && { coords: outputs }) }]);
  }
  return info.kind === "index" ? { ...labels, coords: [outputs], axisInfo: [{ ...info, kind: "number" }] } : labels;
}
