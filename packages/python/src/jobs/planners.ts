// Each call's work.
import { type ConvolveOptions, explain, type InterpolateNansOptions, type NdArray } from "@nanvolve/core";
import {
  axesOf,
  type Binning,
  COMPANION_NAMES,
  derive,
  type Labels,
  listedAxes,
  NO_HALO,
  planCollapse,
  planConvolve,
  planInterpolateNans,
  planRebin,
  planSmooth,
  planSmoothTo,
  resized,
  type Smoothing,
  sizeOf,
  toView,
} from "@nanvolve/core/internal";
import { varying } from "./varying.js";
import { type Options, type Planner, type Work, withHistoryOf } from "./work.js";

function workOf(labels: Labels, smoothing: Smoothing): Work {
  return {
    labels: (source) => derive(source, smoothing.change),
    outputs: labels.shape,
    axes: smoothing.axes,
    gives: smoothing.gives,
    halo: smoothing.halo,
    workingBytes: smoothing.workingBytes,
    run: smoothing.run,
  };
}

/** Axes may be named in Python, as they may in `smooth`. */
function withAxisNumbers(labels: Labels, { kernel, axes, ...rest }: Options) {
  const options = { ...rest, axes: axes === undefined ? undefined : listedAxes(labels, axes) };
  return [kernel as NdArray, options as ConvolveOptions & InterpolateNansOptions] as const;
}

function convolution(labels: Labels, given: Options): Work {
  const [asGiven, options] = withAxisNumbers(labels, given);
  const plan = planConvolve(labels, asGiven, options);
  const { kernel } = plan;
  const { mode = "same" } = options;
  const { shape: taps } = toView(kernel, "kernel");
  const axes = axesOf(options.axes, taps.length, labels.shape.length);
  const reaches = labels.shape.map((_, axis) => (taps[axes.indexOf(axis)] ?? 1) - 1);
  const outputs = labels.shape.map((length, axis) => length + { same: 0, full: 1, valid: -1 }[mode] * reaches[axis]);
  // The engine's own check, on the smallest array that it takes.
  const check = () => {
    const shape = labels.shape.map((length, axis) => (mode === "valid" ? Math.min(length, reaches[axis] + 1) : 1));
    const data = { data: new Float64Array(sizeOf(shape)), shape };
    explain(data, kernel, { ...options, mask: undefined, weights: undefined, variance: undefined });
  };
  if (outputs.some((length) => length < 1)) check();
  return {
    labels: (source) => derive(resized(source, outputs), plan.change),
    outputs,
    axes,
    gives: COMPANION_NAMES.filter((name) =>
      name === "variance" ? plan.givesVariance : name === "coverage" && options.coverage,
    ),
    // In the other modes an output's place is not its window's centre.
    halo: () =>
      plan.halo().map(({ samples, wraps }, axis) => {
        if (mode === "same" || reaches[axis] === 0) return { samples, wraps };
        return { samples: wraps ? Number.POSITIVE_INFINITY : samples + 2 * reaches[axis], wraps: false };
      }),
    check,
    run: (block, first, onProgress) => plan.run(block, first, { onProgress }),
  };
}

function interpolation(labels: Labels, given: Options): Work {
  const [kernel, options] = withAxisNumbers(labels, given);
  const plan = planInterpolateNans(labels, kernel, options);
  return {
    ...plan,
    labels: (source) => derive(source, plan.change),
    outputs: labels.shape,
    axes: axesOf(options.axes, toView(kernel, "kernel").shape.length, labels.shape.length),
    gives: plan.givesVariance ? ["variance"] : [],
    workingBytes: (shape) => 16 * sizeOf(shape),
  };
}

function binning(labels: Labels, { starts, drops, givesVariance, ...plan }: Binning): Work {
  const axes = [...labels.shape.keys()].filter((axis) => starts[axis]);
  return {
    labels: (source) => withHistoryOf(source, labels, plan.labels()),
    outputs: labels.shape.map((length, axis) => (starts[axis] ? starts[axis].length - 1 : length)),
    axes,
    starts,
    dropped: drops ? axes : [],
    gives: givesVariance ? ["variance"] : [],
    halo: () => labels.shape.map(() => NO_HALO),
    run(block, first) {
      const { shape } = block.values;
      const result = plan.run(block, first);
      return drops ? { ...result, shape: shape.map((length, axis) => (starts[axis] ? 1 : length)) } : result;
    },
  };
}

export const PLANNERS = {
  rebin: (labels, { factor, ...options }, isPlain) =>
    binning(labels, planRebin(labels, factor as number, options, isPlain)),
  collapse: (labels, { axes, statistic, ...options }) =>
    binning(labels, planCollapse(labels, axes as number, statistic as "mean", options)),
  interpolateNans: interpolation,
  varconvolve: varying,
  convolve: convolution,
  smooth: (labels, options, isPlain) => workOf(labels, planSmooth(labels, options, isPlain)),
  smoothTo: (labels, options, isPlain) => workOf(labels, planSmoothTo(labels, options, isPlain)),
} satisfies Record<string, Planner>;
