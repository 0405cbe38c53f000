import { toView } from "../arrays/input.js";
import { sizeOf } from "../arrays/shape.js";
import type { ArrayInput } from "../arrays/types.js";
import { axesOf } from "../convolve/axes-argument.js";
import { boundariesOf } from "../convolve/boundary-argument.js";
import type { ConvolveAsyncOptions, ConvolveOptions } from "../convolve/options.js";
import { CONVOLVE_ASYNC_OPTIONS, CONVOLVE_OPTIONS } from "../convolve/options.js";
import { convolvePlain } from "../convolve/plain.js";
import { planFor, requestOf } from "../convolve/request.js";
import type { Explanation } from "../convolve/types.js";
import { defaultBackend } from "../engine/backends/choice.js";
import { workingBytes } from "../engine/plan/plan.js";
import type { Inputs } from "../engine/problem/inputs.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import { blockingThreadsFor, runAsync, runSync } from "../engine/run/drivers.js";
import type { Companions } from "../labels/companions.js";
import { treatmentIn } from "../labels/convolved.js";
import { isLabelled } from "../labels/input.js";
import type { Labels, ResultFor } from "../labels/types.js";
import type { PlainSums } from "../smooth/stages/noise.js";
import { NO_HALO } from "../smooth/stages/stage.js";
import { withInterruption } from "../validation/interruption.js";
import { checkAgainst } from "../validation/option-table.js";
import { planByTaps, prepareByTaps, type TapsCall } from "./by-taps.js";
import { onScaleOf } from "./kernel-scale.js";

/**
 * Convolves data that has gaps (NaN, null or masked samples) with a kernel, in any rank.
 *
 * Each gap takes the mean of the valid samples in its window, so an output is NaN only where its window has none.
 * The kernel is flipped, centred at `floor(n / 2)`, and not normalised unless you ask. Outside the data lie zeros;
 * pass `boundary: "ignore"` so that edges don't dim. Float32 data gives a Float32Array, and all else a Float64Array.
 * Labelled data gives a labelled result, and a kernel that states another scale is first resampled to the data's.
 *
 * @example
 * convolve([1, NaN, 3], [1, 1, 1], { boundary: "ignore", normalizeKernel: true }).data; // [1, 2, 3]
 * convolve(cube, kernels.gaussian({ sigma: 2, ndim: 2 }), { axes: [1, 2] }); // each plane
 */
export function convolve<Input extends ArrayInput>(
  data: Input,
  kernel: ArrayInput,
  options?: ConvolveOptions,
): ResultFor<Input>;
export function convolve(data: ArrayInput, kernel: ArrayInput, options: ConvolveOptions = {}): ConvolveResult {
  checkAgainst("convolve", options, CONVOLVE_OPTIONS);
  const { request, finish } = prepare(data, kernel, options);
  return finish(runSync(request, planFor(request, defaultBackend())));
}

/** The engine's request, and the function that gives its result labels. */
function prepare(data: ArrayInput, given: ArrayInput, options: ConvolveOptions) {
  const kernel = onScaleOf(data, given, options.axes);
  const { mask, variance = (data as Companions)?.variance, correlation } = options;
  if (!isLabelled(data) && (mask ?? variance ?? correlation) === undefined)
    return { request: requestOf(data, kernel, options), finish: (result: ConvolveResult) => result };
  const { inputs, finish } = prepareByTaps(
    data,
    options,
    (shape) => callOf(shape, kernel, options),
    plainSums(kernel, options),
  );
  const { values, ...arrays } = inputs;
  return { request: requestOf(values, kernel, { ...options, variance: undefined, ...arrays }), finish };
}

const TREATMENT = [
  "normalizeKernel",
  "mode",
  "boundary",
  "fillValue",
  "nanTreatment",
  "preserveNan",
  "minCoverage",
  "mask",
  "weights",
] as const;

function plainSums(kernel: ArrayInput, options: ConvolveOptions): PlainSums {
  const { boundary, mode, nanTreatment, normalizeKernel, axes, threads, preserveNan, fillValue = 0 } = options;
  const kept = { boundary, mode, nanTreatment, normalizeKernel, axes, threads, fillValue: 0 * fillValue };
  return {
    of: ({ values, ...arrays }) => convolvePlain(values, kernel, { ...kept, ...arrays }),
    fillsGaps: !preserveNan,
  };
}

function callOf({ length: rank }: number[], kernel: ArrayInput, options: ConvolveOptions): TapsCall {
  const axes = axesOf(options.axes, toView(kernel, "kernel").shape.length, rank);
  const boundary = boundariesOf(options.boundary ?? "fill", axes, rank, options.fillValue ?? 0);
  return { name: "convolve", treatment: treatmentIn(options, TREATMENT), kernel, axes, boundary };
}

/** `convolve` for any block of an array with these labels, as `planSmooth` gives `smooth`. No sample is read. */
export function planConvolve(labels: Labels, taps: ArrayInput, options: ConvolveOptions) {
  checkAgainst("convolve", options, CONVOLVE_OPTIONS);
  const kernel = onScaleOf(labels, taps, options.axes);
  const { stage, prepare, change, givesVariance } = planByTaps(labels, callOf(labels.shape, kernel, options), options);
  return {
    /** On the data's scale. */
    kernel,
    change,
    givesVariance,
    halo() {
      const halos = stage.halo();
      return labels.shape.map((_, axis) => halos[stage.axes.indexOf(axis)] ?? NO_HALO);
    },
    run(given: Inputs, first: readonly number[], more?: Pick<ConvolveOptions, "onProgress" | "out">): ConvolveResult {
      const { block, finish } = prepare(given, first, plainSums(kernel, options));
      const { values, ...arrays } = block;
      return finish(convolvePlain(values, kernel, { ...options, variance: undefined, ...arrays, ...more }));
    },
  };
}

/**
 * Gives the same numbers as `convolve`, but keeps the event loop free and stops when its `signal` is aborted.
 * Leave the inputs unchanged until the promise settles.
 *
 * @example
 * const blurred = await convolveAsync(map, kernel, { signal: AbortSignal.timeout(5000), onProgress: console.log });
 */
export function convolveAsync<Input extends ArrayInput>(
  data: Input,
  kernel: ArrayInput,
  options?: ConvolveAsyncOptions,
): Promise<ResultFor<Input>>;
export async function convolveAsync(
  data: ArrayInput,
  kernel: ArrayInput,
  options: ConvolveAsyncOptions = {},
): Promise<ConvolveResult> {
  checkAgainst("convolveAsync", options, CONVOLVE_ASYNC_OPTIONS);
  const { signal } = options;
  signal?.throwIfAborted();
  const { request, finish } = prepare(data, kernel, options);
  return finish(await runAsync(request, planFor(request, defaultBackend()), withInterruption(signal)));
}

/**
 * Tells how `convolve` would run these arguments, without running them: the method, back end, tiles, threads and memory.
 *
 * @example
 * explain(map, kernels.gaussian({ sigma: 2, ndim: 2 })).method; // "separable"
 */
export function explain(data: ArrayInput, kernel: ArrayInput, options: ConvolveAsyncOptions = {}): Explanation {
  checkAgainst("explain", options, CONVOLVE_ASYNC_OPTIONS);
  const request = requestOf(data, onScaleOf(data, kernel, options.axes), {
    ...options,
    variance: options.variance ?? (data as Companions)?.variance,
  });
  const plan = planFor(request, defaultBackend());
  const threads = blockingThreadsFor(plan, request.threads);
  const { shape, order, problem } = request;
  const tileAlong = (axis: number): number =>
    order.includes(axis) ? plan.tile[order.indexOf(axis)] : Math.ceil(tileAlong(axis + 1) / shape[axis + 1]);
  return {
    method: plan.method,
    backend: plan.backend,
    shape,
    tiles: {
      shape: shape.map((length, axis) => Math.min(length, tileAlong(axis))),
      count: sizeOf(plan.grid),
    },
    threads,
    memory: {
      working: threads * workingBytes(plan),
      result: plan.outputs.length * sizeOf(shape) * (problem.isFloat32 ? 4 : 8),
    },
  };
}
